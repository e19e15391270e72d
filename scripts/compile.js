import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { root } from './project.js';

export const NODE_FOLDERS = ['packages', 'apps/server', 'apps/etls', 'apps/cli', 'bench'];

export const isSource = (path) =>
  /\.\w+$/.test(path) && !/\.test\.|\/(testing|fixtures|node_modules)\//.test(path);

function sourcesIn(folders) {
  return folders
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map(
        (path) => `${folder}/${path.replaceAll(sep, '/')}`,
      ),
    )
    .filter(isSource)
    .sort();
}

/** Runs `build` unless the last build of this name was made from the same files. */
async function whenChanged(name, files, build) {
  const hash = createHash('sha256');
  for (const file of [...files, 'package-lock.json']) {
    hash.update(file).update(readFileSync(join(root, file)));
  }
  const digest = hash.digest('hex');
  const stamp = join(root, 'dist', '.cache', `${name}.sha256`);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  await build();
  mkdirSync(join(root, 'dist', '.cache'), { recursive: true });
  writeFileSync(stamp, digest);
}

/** Strips the types from everything that runs in Node, keeping the layout of the source. */
export async function compileNode() {
  const files = sourcesIn(NODE_FOLDERS).filter((path) => path.endsWith('.ts'));
  await whenChanged('node', files, async () => {
    for (const folder of NODE_FOLDERS)
      rmSync(join(root, 'dist', folder), { recursive: true, force: true });
    const { build } = await import('esbuild');
    await build({
      absWorkingDir: root,
      entryPoints: files,
      outbase: '.',
      outdir: 'dist',
      platform: 'node',
      format: 'esm',
      target: 'node20',
      sourcemap: true,
      sourcesContent: false,
    });
  });
}

/** Bundles the dashboard into dist/apps/web. */
export async function compileWeb() {
  const files = sourcesIn(['apps/web', 'packages/base', 'packages/codec', 'packages/contract']);
  await whenChanged('web', files, async () => {
    console.error('Building the dashboard…');
    // A test runner's NODE_ENV would otherwise select React's development build.
    const nodeEnv = process.env.NODE_ENV;
    process.env.NODE_ENV = 'production';
    const { build } = await import('vite');
    await build({ root: join(root, 'apps', 'web'), logLevel: 'warn' });
    if (nodeEnv === undefined) delete process.env.NODE_ENV;
    else process.env.NODE_ENV = nodeEnv;
  });
}
