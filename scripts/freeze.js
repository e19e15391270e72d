import { join } from 'node:path';
import { runnerImport } from 'vite';
import { compileNode } from './compile.js';
import { root } from './project.js';

const [databaseUrl] = process.argv.slice(2);
if (!databaseUrl) {
  console.error('Usage: npm run freeze -- URL_OF_AN_EMPTY_DATABASE');
  process.exit(2);
}
await compileNode();
const { module } = await runnerImport(join(root, 'e2e', 'compatibility', 'freeze.ts'));
await module.freeze(databaseUrl);
