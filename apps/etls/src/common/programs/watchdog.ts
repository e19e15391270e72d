import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { killTree } from './kill-tree.js';

/** Each line is `+` or `-` and then, in JSON, a process id or a folder. */
const WATCHDOG = `
const killTree = ${killTree.toString()};
const watched = new Set();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
require('node:readline').createInterface({ input: process.stdin })
  .on('line', (line) => watched[line[0] === '+' ? 'add' : 'delete'](JSON.parse(line.slice(1))))
  .on('close', () => {
    for (const pid of [...watched].filter(Number.isInteger))
      killTree(pid, require('node:fs'), require('node:child_process'));
    for (const path of watched)
      if (typeof path === 'string') require('node:fs').rmSync(path, { recursive: true, force: true, maxRetries: 10 });
  });`;

const watched = new Set<number | string>();
let pipe: Socket | undefined;

function startWatchdog(): Socket {
  // In a process group of its own, it outlives a signal that is sent to the ETL's whole group.
  const watchdog = spawn(process.execPath, ['-e', WATCHDOG], {
    detached: true,
    windowsHide: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  const forget = (): void => void (pipe = undefined);
  watchdog.on('error', forget).on('exit', forget).unref();
  const input = (watchdog.stdin as Socket).on('error', () => {}).unref();
  for (const item of watched) input.write(`+${JSON.stringify(item)}\n`);
  return input;
}

/**
 * Has a program's tree killed, or a folder removed, when this process ends in any way, SIGKILL
 * included. Returns what undoes that.
 */
export function cleanUpOnDeath(pidOrFolder: number | string): () => void {
  (pipe ??= startWatchdog()).write(`+${JSON.stringify(pidOrFolder)}\n`);
  watched.add(pidOrFolder);
  return () => {
    if (watched.delete(pidOrFolder)) pipe?.write(`-${JSON.stringify(pidOrFolder)}\n`);
  };
}
