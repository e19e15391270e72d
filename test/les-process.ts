import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../dist/apps/cli/src/main.js', import.meta.url));

export interface SpawnOptions {
  env?: Record<string, string>;
  cwd?: string;
  input?: string | Uint8Array;
  /** Lets `signalGroup` reach it and its children at once, as a terminal does. */
  ownGroup?: boolean;
}

export type LesProcess = ReturnType<typeof spawnLes>;

const running = new Set<{ stop(): Promise<unknown>; signal(name: NodeJS.Signals): void }>();
process.once('exit', () => running.forEach((les) => les.signal('SIGTERM')));

/** The longer a wait has lasted, the less often it asks: asking costs the processes that it waits for. */
export const pauseSince = (began: number) => sleep(Math.min(20 + (Date.now() - began) / 8, 300));

/** Asks until the answer is truthy, and returns it. For code that cannot use `expect.poll`. */
export async function until<T>(what: string, ask: () => T | Promise<T>, timeoutMs = 60_000) {
  for (const began = Date.now(); Date.now() - began < timeoutMs; await pauseSince(began)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** Starts the real `les` command, with none of the developer's own settings. */
export function spawnLes(args: string[], { env, cwd, input, ownGroup }: SpawnOptions = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('LES_'));
  const child = spawn(process.execPath, [MAIN, ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
    detached: ownGroup,
  });
  child.stdin.on('error', () => {}).end(input);
  const printed = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (printed.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (printed.stderr += text));
  const closed = once(child, 'close');

  const les = {
    pid: child.pid!,
    /** The exit status, or the name of the signal that ended it. */
    exited: once(child, 'exit').then(([status, signal]): number | string => {
      running.delete(les);
      return status ?? signal;
    }),
    printed,
    /** Once it and its children have ended. */
    result: async () => ({ status: await closed.then(() => les.exited), ...printed }),
    signal: (name: NodeJS.Signals) => void child.kill(name),
    signalGroup: (name: NodeJS.Signals) => void process.kill(-child.pid!, name),
    /** Waits for it to print something, and fails with all its output if it ends first. */
    prints: (pattern: RegExp) =>
      until(`les ${args[0]} to print ${pattern}`, () => {
        const output = printed.stdout + printed.stderr;
        if (pattern.test(output) || running.has(les)) return pattern.exec(output);
        throw new Error(`les ${args[0]} ended without printing ${pattern}:\n${output}`);
      }),
    /** Stops it cleanly, even if it is frozen. */
    async stop() {
      child.kill('SIGTERM');
      if (process.platform !== 'win32') child.kill('SIGCONT');
      const timer = setTimeout(() => child.kill('SIGKILL'), 40_000);
      return les.exited.finally(() => clearTimeout(timer));
    },
  };
  running.add(les);
  return les;
}

/** Runs a command to its end: `{ status, stdout, stderr }`. */
export function runLes(args: string[], options?: SpawnOptions) {
  return spawnLes(args, options).result();
}

/** Newest first, so that an ETL goes before the database that it uses. */
export async function stopProcesses() {
  for (const les of [...running].reverse()) await les.stop();
}
