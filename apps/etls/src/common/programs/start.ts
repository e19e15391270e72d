import { spawn, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { PassThrough, type Readable, type Writable } from 'node:stream';
import { findProgram } from './find.js';
import { killTree } from './kill-tree.js';
import { cleanUpOnDeath } from './watchdog.js';

const TAIL_BYTES = 4096;
/** A process that left the program's group may hold its pipes open for ever. */
const LAST_WORDS_MS = 1000;

export interface ProgramOptions {
  /** Kills the program. */
  signal: AbortSignal;
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** Whether it gets a pipe as its standard input. Otherwise that is empty. */
  stdin?: boolean;
}

export interface Program {
  stdin: Writable | null;
  /** It must be read or resumed, or the program may never end. */
  stdout: Readable;
  /** The end of its standard error. */
  errorTail(): string;
  /** Rejects only if it could not start. */
  ended: Promise<{ status: number | null; signal: NodeJS.Signals | null }>;
  kill(): void;
}

/** After every run, so it must be cheaper than a search for the whole tree. */
function killGroup(pid: number): void {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // The program left nothing running.
  }
}

/** Starts a program with no shell. All that it starts ends with it, and with this process. */
export function startProgram(
  [file, ...args]: string[],
  { signal, cwd, env, stdin }: ProgramOptions,
): Program {
  signal.throwIfAborted();
  // Windows would look in the current folder first, which may be seized media.
  const path = process.platform === 'win32' ? findProgram(file!) : file;
  if (path === undefined) throw new Error(`${file} could not be started: it was not found`);
  const child = spawn(path, args, {
    cwd,
    env,
    detached: process.platform !== 'win32',
    windowsHide: true,
    stdio: [stdin ? 'pipe' : 'ignore', 'pipe', 'pipe'],
  });
  let pid = child.pid;
  const unwatch = pid === undefined ? undefined : cleanUpOnDeath(pid);
  const kill = (): void =>
    void (pid !== undefined && killTree(pid, { readdirSync, readFileSync }, { spawnSync }));
  signal.addEventListener('abort', kill);
  child.stdin?.on('error', () => {});
  // Node discards the output of a program that has ended unless something listens for it.
  const stdout = child.stdout!.pipe(new PassThrough());

  let tail = Buffer.alloc(0);
  const stderr = child.stderr!.on('data', (chunk: Buffer) => {
    tail = Buffer.concat([tail, chunk]).subarray(-TAIL_BYTES);
  });
  const ended = new Promise<Awaited<Program['ended']>>((resolve, reject) => {
    child.on('error', (cause) =>
      reject(new Error(`${file} could not be started: ${cause.message}`, { cause })),
    );
    child.on('exit', (status, signal) => {
      if (process.platform !== 'win32') killGroup(pid!);
      pid = undefined;
      if (stderr.closed) return resolve({ status, signal });
      const timer = setTimeout(() => stderr.destroy(), LAST_WORDS_MS);
      stderr.on('close', () => (clearTimeout(timer), resolve({ status, signal })));
    });
  }).finally(() => {
    unwatch?.();
    signal.removeEventListener('abort', kill);
  });
  ended.catch(() => stdout.end());
  stdout.on('close', () => child.stdout!.destroy());
  return { stdin: child.stdin, stdout, errorTail: () => tail.toString().trim(), ended, kill };
}
