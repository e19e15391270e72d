import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { holdPort, isListening } from '../process/loopback.js';
import type { Settings } from '../settings/index.js';
import { writePrivately } from './private-file.js';

/** What a running Les leaves in its data folder, so that other commands can find it. */
export interface Running {
  command: 'up' | 'serve';
  pid: number;
  /** A port held for as long as the process lives, and no longer, however it ends. */
  beacon: number;
  url?: string;
  /** How to join the embedded database's bus. */
  bus?: Partial<Settings>;
  /** The same for the bus of a `les serve`. Only a command that names that database gets it. */
  served?: Partial<Settings>;
}

/** This process's own file in the folder `running`. */
export interface RunFile {
  update(known: Pick<Running, 'url' | 'bus' | 'served'>): void;
  remove: () => void;
}

function runFilesIn(dataDir: string): [file: string, running: Running][] {
  const folder = join(dataDir, 'running');
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names
    .filter((name) => name.endsWith('.json'))
    .flatMap((name): [string, Running][] => {
      try {
        return [[join(folder, name), JSON.parse(readFileSync(join(folder, name), 'utf8'))]];
      } catch {
        // It was removed just now.
        return [];
      }
    });
}

export async function findRunning(dataDir: string): Promise<Running[]> {
  const live = [];
  for (const [, running] of runFilesIn(dataDir)) {
    if (running.pid === process.pid) continue;
    if (await isListening(running.pid, running.beacon)) live.push(running);
  }
  return live;
}

/** This file is there from the start of a restore to its end. */
export const unfinishedRestoreIn = (dataDir: string): string => join(dataDir, 'unfinished-restore');

export async function writeRunFile(dataDir: string, command: Running['command']): Promise<RunFile> {
  if (existsSync(unfinishedRestoreIn(dataDir)))
    throw new Error(
      `A restore into ${dataDir} has not ended. If it was cut short, empty the folder and restore again.`,
    );
  for (const [stale, { pid, beacon }] of runFilesIn(dataDir)) {
    if (!(await isListening(pid, beacon))) rmSync(stale, { force: true });
  }
  const [server, beacon] = await holdPort();
  server.unref();
  const running: Running = { command, pid: process.pid, beacon };
  const file = join(dataDir, 'running', `${running.pid}-${beacon}.json`);
  const runFile: RunFile = {
    update: (known) => writePrivately(file, JSON.stringify(Object.assign(running, known))),
    remove() {
      rmSync(file, { force: true });
      server.close();
    },
  };
  runFile.update({});
  return runFile;
}

function alreadyRunning(dataDir: string, { pid, url }: Running): Error {
  const where = url ? `, at ${url}` : '';
  return new Error(
    `Les is already running on ${dataDir} (process ${pid}${where}). Give it work with "les load PATH", or choose another --data-dir.`,
  );
}

/** Fails if a `les up` is serving from the folder. Writes nothing. */
export async function refuseIfClaimed(dataDir: string): Promise<void> {
  const other = (await findRunning(dataDir)).find(({ command, url }) => command === 'up' && url);
  if (other) throw alreadyRunning(dataDir, other);
}

/**
 * Makes this the folder's only `les up`. Each writes its run file before it looks for others, so two
 * can never both win; two that start together both step back, and try again.
 */
export async function claimDataFolder(dataDir: string): Promise<RunFile> {
  for (let tries = 1; ; tries++) {
    const runFile = await writeRunFile(dataDir, 'up');
    const other = (await findRunning(dataDir)).find(({ command }) => command === 'up');
    if (!other) return runFile;
    runFile.remove();
    if (other.url || tries === 5) throw alreadyRunning(dataDir, other);
    await sleep(Math.random() * 200);
  }
}
