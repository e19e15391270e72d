import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';
import type { simulate } from './simulate.js';

/** A change to one of the monitor's source files. */
export interface Edit {
  file: string;
  replace: string;
  by: string;
}

const editing = ({ file, replace, by }: Edit): Plugin => ({
  name: 'edit',
  setup({ onLoad }) {
    onLoad({ filter: new RegExp(`monitor.src.${file}$`) }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      if (!source.includes(replace)) throw new Error(`${file} no longer holds: ${replace}`);
      return { contents: source.replace(replace, by), loader: 'ts' };
    });
  },
});

/** The simulation, compiled with the monitor as it is or with one edit. No file is changed. */
export async function compileSimulation(edit?: Edit): Promise<typeof simulate> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('simulate.ts', import.meta.url))],
    plugins: edit ? [editing(edit)] : [],
    conditions: ['les-source'],
    platform: 'node',
    bundle: true,
    write: false,
  });
  const module = { exports: {} as { simulate: typeof simulate } };
  new Function('module', 'require', outputFiles[0]!.text)(module, createRequire(import.meta.url));
  return module.exports.simulate;
}
