// Uses the tarball as a project that installed it would, outside the checkout and with no network.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { builtinModules } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { root, runNpm, runTool } from './project.js';

const PROJECT = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, module: 'nodenext', target: 'es2023', types: ['node'] },
    files: ['size.ts'],
  }),
  'size.ts': `
    import type { BusConnection } from 'les-monitor/bus';
    import type { FileMessage } from 'les-monitor/codec';
    import { CONTENT_TYPES, defineEtl } from 'les-monitor/etl';
    export const end = (bus: BusConnection): Promise<void> => bus.close();
    export default defineEtl({
      name: 'size', queue: 'size', stage: 6, fileTypes: [CONTENT_TYPES.text],
      handle(job) {
        const file: FileMessage = job.message;
        // @ts-expect-error The types are real ones, not any.
        job.message.noSuchField;
        job.note({ reason: \`measured \${file.length} bytes\` });
      },
    });`,
  'page.js': `
    import { createCodec } from 'les-monitor/codec';
    globalThis.result = typeof createCodec().decodeRow;`,
  'media/hello.txt': 'Hello, Les\n',
};

const project = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'les package ')));
const installed = join(project, 'node_modules', 'les-monitor');
const { bin, dependencies } = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));

/** Only the declared dependencies are within reach, so a use of any other fails. */
function install() {
  assert.equal(runNpm(['pack', '--silent', '--pack-destination', project]), 0, 'npm pack failed');
  const [tarball] = fs.readdirSync(project);
  execFileSync('tar', ['-xzf', tarball], { cwd: project });
  for (const name of Object.keys(dependencies)) {
    const link = join(project, 'node_modules', name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(join(root, 'node_modules', name), link, 'junction');
  }
  fs.renameSync(join(project, 'package'), installed);
  fs.mkdirSync(join(project, 'media'));
  for (const [path, text] of Object.entries(PROJECT)) fs.writeFileSync(join(project, path), text);
}

/** Many modules are imported only when a command needs them, so running one would not show this. */
async function checkImports() {
  const { metafile } = await build({
    absWorkingDir: installed,
    entryPoints: fs
      .readdirSync(join(installed, 'dist'), { recursive: true })
      .filter((path) => path.endsWith('.js') && !path.startsWith(join('apps', 'web')))
      .map((path) => join('dist', path)),
    bundle: true,
    external: ['*'],
    format: 'esm',
    outdir: 'unused',
    write: false,
    metafile: true,
  });
  const undeclared = Object.values(metafile.outputs)
    .flatMap(({ imports }) => imports.map(({ path }) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]))
    .filter((name) => !/^([.#]|node:)/.test(name) && !builtinModules.includes(name))
    .filter((name) => !(name in dependencies));
  assert.deepEqual([...new Set(undeclared)], [], 'imported, but not among the dependencies');
}

async function checkBrowserBundle() {
  const entryPoints = [join(project, 'page.js')];
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false });
  const browser = { TextDecoder, TextEncoder, atob, btoa };
  runInNewContext(outputFiles[0].text, browser);
  assert.equal(browser.result, 'function');
}

async function checkLoad() {
  const { openCluster } = await import('../dist/apps/cli/src/postgres/cluster.js');
  const { stopLeftOver } = await import('../dist/apps/cli/src/postgres/left-over.js');
  const main = join(installed, bin.les);
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('LES_'));
  const env = { ...Object.fromEntries(inherited), LES_DATA_DIR: 'data' };
  const options = { cwd: project, env, timeout: 300_000, stdio: ['ignore', 'pipe', 'inherit'] };
  const les = (...args) => JSON.parse(execFileSync(process.execPath, [main, ...args], options));
  const flags = ['--port=0', '--settle=200ms', '--log-level=warn', '--processes=./size.js=1'];
  const up = spawn(process.execPath, [main, 'up', ...flags], options);
  const exited = once(up, 'exit');
  try {
    let url;
    for await (const line of createInterface(up.stdout)) {
      if ((url = /Dashboard: (\S+)#/.exec(line)?.[1])) break;
    }
    assert.ok(url, 'les up printed no link');
    const script = /src="(.+?\.js)"/.exec(await (await fetch(url)).text())[1];
    assert.match((await fetch(new URL(script, url))).headers.get('content-type'), /javascript/);
    const media = les('load', 'media', '--wait', '--json');
    assert.equal(media.state, 'complete');
    assert.match(JSON.stringify(les('report', media.id)), /measured 11 bytes/);
  } finally {
    up.kill();
    await exited;
    // On Windows that kill cannot be caught, so the database is still running.
    const cluster = await openCluster(join(project, 'data', 'postgres'), false);
    await stopLeftOver(cluster).finally(cluster.binaries.release);
  }
}

try {
  install();
  await checkImports();
  await checkBrowserBundle();
  assert.equal(runTool('typescript', 'tsc', ['-p', project]), 0, 'the ETL does not type-check');
  await checkLoad();
  console.log('The package installs, type-checks, bundles and completes a load.');
} finally {
  fs.rmSync(project, { recursive: true, force: true, maxRetries: 5 });
}
