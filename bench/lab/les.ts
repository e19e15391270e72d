import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const LES = fileURLToPath(new URL('../../apps/cli/src/main.js', import.meta.url));

export interface RunningLes {
  pid: number;
  url: string;
  token: string;
  /** A GET below /api/v1, or a POST if there is a body. */
  api<Answer>(path: string, body?: unknown, method?: string): Promise<Answer>;
  stop(): Promise<unknown>;
}

export async function until(ask: () => unknown, everyMs = 20, minutes = 15): Promise<void> {
  const deadline = performance.now() + minutes * 60_000;
  while (!(await ask())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${String(ask)}`);
    await sleep(everyMs);
  }
}

/** Runs Node with arguments that start a server, and resolves once that is ready. */
export async function startLes(args: string[]): Promise<RunningLes> {
  const token = randomUUID();
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('LES_'));
  const child = spawn(process.execPath, args, {
    env: {
      ...Object.fromEntries(inherited),
      LES_TOKEN: token,
      LES_PORT: '0',
      LES_LOG_LEVEL: 'error',
    },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      const address = /Dashboard: +(http:\/\/[^/]+)/.exec(line)?.[1];
      if (address) resolve(address);
    });
    void exited.then(() => reject(new Error('Les ended before it was ready')));
  });
  await until(async () => (await fetch(`${url}/readyz`)).ok);

  return {
    pid: child.pid!,
    url,
    token,
    async api<Answer>(path: string, body?: unknown, method = body ? 'POST' : 'GET') {
      const response = await fetch(`${url}/api/v1${path}`, {
        method,
        headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
        body: JSON.stringify(body),
      });
      if (!response.ok)
        throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
      return (response.status === 204 ? undefined : await response.json()) as Answer;
    },
    stop() {
      child.kill('SIGTERM');
      return exited;
    },
  };
}
