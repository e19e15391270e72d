import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { everyItem } from '#base';
import { registerEtl } from '#bus';
import type { Page } from '#contract';
import { LES } from '../../lab/les.js';
import { COMPLETION_QUEUE } from '../installation.js';
import { until } from './until.js';
import { WITNESS_TABLE } from '../seeded/witnesses.js';
import type { Databases } from './databases.js';
import { addressOf, type Host, type Network } from './network.js';

/** Long enough that a process which is only short of CPU does not pass for dead. */
export const ETL_TIMEOUT_MS = 10_000;
export const NODES = ['node1', 'node2'] as const;
export const ETL_HOSTS = ['etls1', 'etls2'] as const;
const QUEUES = ['load', 'identify', 'expand', 'index', 'every', 'texts', 'linear'];
const ETL_HOST = fileURLToPath(new URL('etl-host.js', import.meta.url));
const PORT = '7440';
const ANSWER_WITHIN_MS = 8000;

/** Two nodes, and every ETL on each of two more hosts. The hosts share their disk, as depots require. */
export class Site {
  /** The processes that ended, which none should. */
  readonly surprises: string[] = [];
  private readonly token = randomUUID();

  constructor(
    readonly network: Network,
    readonly databases: Databases,
  ) {}

  async start(home: string, log: number): Promise<void> {
    const bus = this.databases.current;
    await bus.db.query(WITNESS_TABLE);
    const fileTypes = [bus.codec.fileTypes.mediaComplete];
    await registerEtl(bus, { name: 'finished', queue: COMPLETION_QUEUE, stage: 255, fileTypes });

    const depots = join(home, 'depots');
    const start = (host: Host, args: string[]): void => {
      const env = {
        PATH: process.env.PATH,
        LES_DATABASE_URL: this.databases.url,
        LES_DATA_DIR: join(home, host),
        LES_DEPOT_DIR: depots,
        LES_ETL_TIMEOUT: `${ETL_TIMEOUT_MS}ms`,
        LES_SETTLE: '300ms',
        LES_TOKEN: this.token,
        LES_HOST: addressOf(host),
        LES_PORT: PORT,
      };
      this.network
        .spawn(host, [process.execPath, ...args], { env, stdio: ['ignore', log, log] })
        .on('exit', (status, signal) => this.surprises.push(`${host} ended (${status ?? signal})`));
    };
    for (const node of NODES) start(node, [LES, 'serve']);
    for (const host of ETL_HOSTS) start(host, [ETL_HOST, join(home, host), depots, ...QUEUES]);
    await until('every process to start', async () => {
      if (this.surprises.length > 0) throw new Error(this.surprises[0]);
      const { rowCount } = await bus.db.query('SELECT FROM les.worker');
      return rowCount === QUEUES.length * ETL_HOSTS.length;
    });
    for (const node of NODES) await until(node, () => this.api(node, '/media').catch(() => null));
  }

  /** A GET below /api/v1, or a POST if there is a body. */
  async api<Answer>(node: Host, path: string, body?: object): Promise<Answer> {
    const response = await fetch(`http://${addressOf(node)}:${PORT}/api/v1${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(ANSWER_WITHIN_MS),
    });
    if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
    return (await response.json()) as Answer;
  }

  async list<Item>(node: Host, path: string, query: Record<string, string> = {}): Promise<Item[]> {
    const items: Item[] = [];
    const pages = everyItem(({ cursor }) => {
      const search = new URLSearchParams({ ...query, ...(cursor && { cursor }) });
      return this.api<Page<Item>>(node, `${path}?${search.toString()}`);
    });
    for await (const item of pages) items.push(item);
    return items;
  }
}
