import { randomUUID } from 'node:crypto';
import { registerEtl } from '#bus';
import type { Media } from '#contract';
import { BUILT_IN_ETLS } from '#etls';
import type { Lab, Site } from '../lab/lab.js';
import { until } from '../lab/les.js';
import { startPgBouncer } from './pgbouncer.js';
import { Post } from './post.js';

export const ETL_TIMEOUT_MS = 4000;
/** Nobody serves it, so every type 42 that was sent can be counted. */
export const COMPLETION_QUEUE = 'finished';
const ETLS = ['load', 'identify', 'identify', 'expand', 'expand', 'carve', 'exif', 'index'];

export interface Installation {
  /** Reaches the database directly, even when the processes go through PgBouncer. */
  site: Site;
  nodes: Post[];
  etls: Post[];
  /** Whatever went wrong that was not meant to. */
  surprises: string[];
  post(path: string, body: object): Promise<Media>;
}

/** Two nodes and the built-in ETLs, on a new database with new depots. */
export async function install(lab: Lab, log: number, pgbouncer?: string): Promise<Installation> {
  const site = await lab.site();
  for (const name of new Set(ETLS)) await registerEtl(site.bus, BUILT_IN_ETLS[name]!.declaration);
  const fileTypes = [site.bus.codec.fileTypes.mediaComplete];
  await registerEtl(site.bus, { name: 'finished', queue: COMPLETION_QUEUE, stage: 255, fileTypes });

  const token = randomUUID();
  const env = {
    LES_DATABASE_URL: pgbouncer ? await startPgBouncer(lab, pgbouncer, site.url, log) : site.url,
    LES_DEPOT_DIR: await lab.folder(),
    LES_ETL_TIMEOUT: `${ETL_TIMEOUT_MS}ms`,
    LES_TOKEN: token,
    LES_PORT: '0',
  };
  const surprises: string[] = [];
  async function start(...args: string[]): Promise<Post> {
    const own = { ...env, LES_DATA_DIR: await lab.folder() };
    const post = new Post(args, own, log, (what) => surprises.push(what));
    lab.later(() => post.end('SIGKILL'));
    return post;
  }
  async function expect(ready: () => unknown): Promise<void> {
    await until(async () => surprises.length > 0 || (await ready()), 100);
    if (surprises.length > 0) throw new Error(surprises[0]);
  }

  const nodes = [await start('serve'), await start('serve')];
  await expect(() => nodes.every(({ url }) => url));
  const etls: Post[] = [];
  for (const name of ETLS) etls.push(await start('etl', name));
  await expect(
    async () => (await site.pool.query('SELECT FROM les.worker')).rowCount === ETLS.length,
  );

  async function post(path: string, body: object): Promise<Media> {
    const response = await fetch(`${nodes.find(({ url }) => url)!.url}/api/v1${path}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
    return (await response.json()) as Media;
  }
  return { site, nodes, etls, surprises, post };
}
