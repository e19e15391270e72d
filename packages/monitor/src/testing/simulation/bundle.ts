import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { simulate } from './simulate.js';

/** The simulation as one module, in which calls cost far less than through the test runner's. */
export async function compileSimulation(): Promise<typeof simulate> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('simulate.ts', import.meta.url))],
    conditions: ['les-source'],
    platform: 'node',
    bundle: true,
    write: false,
  });
  const module = { exports: {} as { simulate: typeof simulate } };
  new Function('module', 'require', outputFiles[0]!.text)(module, createRequire(import.meta.url));
  return module.exports.simulate;
}
