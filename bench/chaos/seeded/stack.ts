import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pino } from 'pino';
import { everyItem } from '#base';
import { openBus, registerEtl, type Bus } from '#bus';
import type { Message } from '#codec';
import type { Page } from '#contract';
import { runEtl, type Job, type RunningEtl } from '#etl';
import type { EtlFolders } from '#etls';
import { startServer, type RunningServer } from '#server';
import { etlOf, WITNESS_TABLE } from './witnesses.js';

const DIST = join(
  dirname(createRequire(import.meta.url).resolve('les-monitor/package.json')),
  'dist',
);
const ETL_TIMEOUT_MS = 3000;
const SETTLE_MS = 100;
const PATIENCE_MS = 75_000;
const QUEUES = ['load', 'identify', 'expand', 'carve', 'exif', 'index', 'every', 'texts', 'linear'];

type Handler = (job: Job<Message>) => Promise<void> | void;

export async function until<T>(
  what: string,
  ask: () => Promise<T>,
  patienceMs = PATIENCE_MS,
): Promise<NonNullable<T>> {
  for (const began = Date.now(); Date.now() - began < patienceMs; await sleep(150)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** Les, the built-in ETLs and the witnesses, on an empty database. Only what is to be killed has a process of its own. */
export class Stack {
  readonly bus: Bus;
  readonly folders: EtlFolders;
  /** By queue: what runs in place of an ETL's handler. */
  readonly meddlers = new Map<string, (job: Job<Message>, handle: Handler) => Promise<void>>();
  private readonly etls = new Map<string, RunningEtl>();
  private readonly kills: (() => Promise<unknown>)[] = [];
  private readonly token = randomUUID();
  private server?: RunningServer;

  constructor(
    private readonly databaseUrl: string,
    dataDir: string,
  ) {
    this.bus = openBus({ databaseUrl });
    this.folders = { dataDir, depotDir: join(dataDir, 'depots') };
  }

  async start(): Promise<void> {
    await this.bus.db.query(WITNESS_TABLE);
    await this.startServer();
    for (const queue of QUEUES) await this.startEtl(queue);
  }

  async stop(): Promise<void> {
    await Promise.all(this.kills.map((kill) => kill()));
    await Promise.all([...this.etls.keys()].map((queue) => this.stopEtl(queue)));
    await this.stopServer();
    await this.bus.close();
  }

  async startServer(): Promise<void> {
    const { bus, token } = this;
    const times = { etlTimeoutMs: ETL_TIMEOUT_MS, settleMs: SETTLE_MS };
    const log = pino({ level: 'silent' });
    this.server = await startServer({ bus, token, log, host: '127.0.0.1', port: 0, ...times });
  }

  async stopServer(): Promise<void> {
    await this.server?.stop();
    this.server = undefined;
  }

  async startEtl(queue: string): Promise<void> {
    if (this.etls.has(queue)) return;
    const etl = await etlOf(queue, this.folders);
    const own: Handler = (job) => etl.handle(job);
    const handle: Handler = (job) => (this.meddlers.get(queue) ?? ((it) => own(it)))(job, own);
    await registerEtl(this.bus, etl, true);
    const running = runEtl({ ...etl, handle }, { bus: this.bus, log: { warn() {} } });
    this.etls.set(queue, running);
    // The process registers once more, which would undo a change of routes made before then.
    const enrolled = () => this.has('SELECT FROM les.worker WHERE etl_id = $1', [running.etlId]);
    await Promise.race([running.done, enrolled().then((yes) => yes || until(queue, enrolled))]);
  }

  async stopEtl(queue: string): Promise<void> {
    await this.etls.get(queue)?.stop();
    this.etls.delete(queue);
  }

  /** Resolves once the process has been killed, after handling so many messages. */
  async runVictim(queue: string, messages: number): Promise<void> {
    const { dataDir, depotDir } = this.folders;
    const args = [this.databaseUrl, dataDir, depotDir, queue, String(messages)];
    const { child } = this.spawn('bench/chaos/seeded/victim.js', args);
    await until('the victim to be killed', async () => child.signalCode ?? child.exitCode);
    if (child.exitCode !== null && process.platform !== 'win32')
      throw new Error(`The victim ended by itself, with the status ${child.exitCode}`);
  }

  /** Hands the lead to a `les serve`, and returns what kills that. */
  async leadFromAnotherProcess(): Promise<() => Promise<unknown>> {
    await this.stopServer();
    const { child, kill } = this.spawn('apps/cli/src/main.js', ['serve'], {
      LES_DATABASE_URL: this.databaseUrl,
      LES_DATA_DIR: this.folders.dataDir,
      LES_TOKEN: this.token,
      LES_PORT: '0',
      LES_ETL_TIMEOUT: `${ETL_TIMEOUT_MS}ms`,
      LES_SETTLE: `${SETTLE_MS}ms`,
    });
    await until('another node to lead', () =>
      this.has('SELECT FROM les.lease WHERE node LIKE $1', [`%-${child.pid}-%`]),
    );
    await this.startServer();
    return kill;
  }

  async has(query: string, values?: unknown[]): Promise<boolean> {
    return (await this.bus.db.query(query, values)).rowCount > 0;
  }

  /** A GET below /api/v1, or a POST if there is a body. A refusal with the status `allowed` is no error. */
  async api<Answer>(
    path: string,
    body?: object,
    { method = body ? 'POST' : 'GET', allowed = 0 }: { method?: string; allowed?: number } = {},
  ): Promise<Answer> {
    const response = await fetch(`${this.server!.url}/api/v1${path}`, {
      method,
      headers: { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok && response.status !== allowed)
      throw new Error(`${method} ${path} gave ${response.status}: ${text}`);
    return (text ? JSON.parse(text) : undefined) as Answer;
  }

  async list<Item>(path: string, query: Record<string, string> = {}): Promise<Item[]> {
    const items: Item[] = [];
    const pages = everyItem(({ cursor }) => {
      const search = new URLSearchParams({ ...query, ...(cursor && { cursor }) });
      return this.api<Page<Item>>(`${path}?${search.toString()}`);
    });
    for await (const item of pages) items.push(item);
    return items;
  }

  private spawn(script: string, args: string[], env = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('LES_'));
    const child = spawn(process.execPath, [join(DIST, script), ...args], {
      env: { ...Object.fromEntries(inherited), ...env },
      stdio: 'ignore',
    });
    const killNow = (): boolean => child.kill('SIGKILL');
    process.once('exit', killNow);
    const exited = once(child, 'exit').finally(() => process.off('exit', killNow));
    const kill = (): Promise<unknown> => (killNow(), exited);
    this.kills.push(kill);
    return { child, kill };
  }
}
