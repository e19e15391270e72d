// Les on a data folder of the checkout's own, restarted when its code changes, behind Vite's server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join, relative, sep } from 'node:path';
import { createInterface } from 'node:readline';
import { compileNode, isSource, NODE_FOLDERS } from './compile.js';
import { installIfNeeded } from './install.js';
import { root } from './project.js';

installIfNeeded();
await compileNode();
const { freePort } = await import('../dist/apps/cli/src/process/loopback.js');
const { createServer } = await import('vite');

const port = await freePort();
const target = `http://127.0.0.1:${port}`;
const vite = await createServer({
  root: join(root, 'apps', 'web'),
  clearScreen: false,
  server: { proxy: { '/api': { target }, '/socket.io': { target, ws: true } } },
});
await vite.listen();

const given = process.argv.slice(2);
const firstFlag = given.findIndex((arg) => arg.startsWith('-'));
const flags = firstFlag < 0 ? [] : given.slice(firstFlag);

function startLes(args) {
  const main = join(root, 'dist', 'apps', 'cli', 'src', 'main.js');
  const child = spawn(process.execPath, [main, 'up', ...args, `--port=${port}`], {
    cwd: process.env.INIT_CWD,
    env: { LES_DATA_DIR: join(root, '.dev-data'), ...process.env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  createInterface(child.stdout).on('line', (line) =>
    console.log(line.replace(`${target}/`, vite.resolvedUrls.local[0])),
  );
  const closed = once(child, 'close');
  return { closed, stop: () => (child.kill(), closed) };
}

let les = startLes(given);
let turn = Promise.resolve();
let timer;

/** Paths are loaded by the first run alone. After an error, the next change tries again. */
async function restart() {
  console.log('Restarting Les…');
  await les.stop();
  await compileNode().then(
    () => (les = startLes(flags)),
    () => console.error('Les will start again once that is fixed.'),
  );
}

vite.watcher.add(NODE_FOLDERS.map((folder) => join(root, folder))).on('all', (_event, file) => {
  const path = relative(root, file).replaceAll(sep, '/');
  if (!isSource(path) || !NODE_FOLDERS.some((folder) => path.startsWith(`${folder}/`))) return;
  clearTimeout(timer);
  timer = setTimeout(() => (turn = turn.then(restart)), 200);
});

// Vite's own handler would exit before Les has stopped.
process.removeAllListeners('SIGTERM');
await new Promise((resolve) => ['SIGINT', 'SIGTERM'].forEach((name) => process.on(name, resolve)));
await vite.close();
clearTimeout(timer);
await turn;
// On Windows a signal would kill it outright, and Ctrl-C has reached it already.
await (process.platform === 'win32' ? les.closed : les.stop());
