import { setTimeout as sleep } from 'node:timers/promises';
import type { Lab, Site } from '../lab/lab.js';
import { damagedContents, readCatalog } from './catalog.js';
import { Storm, type Fault } from './faults.js';
import { COMPLETION_QUEUE, install } from './installation.js';

/** A load that reports no progress for this long has failed. */
const PATIENCE_MS = 5 * 60_000;
/** Faults are no file's doing, but three that strike one message make it a dead letter. */
const FAULTS_DEAD_LETTERS = "reason LIKE '%failed 3 times: it was silent%'";
const MAX_RETRIES = 2;

export interface Plan {
  folder: string;
  log: number;
  pgbouncer?: string;
  /** At most so many. */
  faults: number;
}

export interface Round {
  state: string;
  catalog: string[];
  faults: Fault[];
  timeouts: number;
  retried: number;
  seconds: number;
  complaints: string[];
}

interface Books {
  state: string;
  record: { received: string; sent: string; deadLetters: number; pass: number } | null;
}

async function readBooks({ bus }: Site): Promise<Books | undefined> {
  const answer = bus.db.within(2000).query<Books>('SELECT state, record FROM les.media');
  return answer.then(({ rows }) => rows[0]).catch(() => undefined);
}

/**
 * The catalog as it is when the load is first seen finished, so that work done after
 * a false `complete` would count as lost.
 */
async function atFinish(site: Site, enough: () => void): Promise<string[]> {
  let seen = { received: '', at: performance.now() };
  for (; ; await sleep(100)) {
    enough();
    const books = await readBooks(site);
    if (books?.state.startsWith('complete')) {
      const reading = site.bus.db.transaction(readCatalog, { snapshot: true, timeoutMs: 120_000 });
      const catalog = await reading.catch(() => undefined);
      if (catalog) return catalog;
    }
    const received = books?.record?.received ?? seen.received;
    if (received !== seen.received) seen = { received, at: performance.now() };
    if (performance.now() - seen.at > PATIENCE_MS)
      throw new Error(`The load stopped moving: ${JSON.stringify(books)}`);
  }
}

/** Loads the folder once into a new installation, under faults. */
export async function playRound(lab: Lab, plan: Plan): Promise<Round> {
  const installation = await install(lab, plan.log, plan.pgbouncer);
  const { site, surprises: complaints } = installation;
  const count = async (rows: string): Promise<number> =>
    (await site.pool.query(`SELECT FROM ${rows}`)).rowCount ?? 0;

  const began = performance.now();
  const { id } = await installation.post('/media', { path: plan.folder });
  const storm = new Storm(installation, lab.conditions.postgres);
  const calm = new AbortController();
  const enough = (): void => void (storm.faults.length >= plan.faults && calm.abort());
  enough();
  let [catalog] = await Promise.all([
    atFinish(site, enough).finally(() => calm.abort()),
    storm.blow(calm.signal),
  ]);

  let retried = 0;
  for (let tries = 0; tries < MAX_RETRIES; tries++) {
    const dead = await count(`les.dead_letter WHERE ${FAULTS_DEAD_LETTERS}`);
    if (dead === 0) break;
    retried += dead;
    const { state, record } = (await readBooks(site))!;
    if (state !== 'complete-with-errors') complaints.push(`It had dead letters, and was ${state}`);
    await installation.post(`/media/${id}/retry`, {});
    while ((await readBooks(site))?.record?.pass === record!.pass) await sleep(100);
    catalog = await atFinish(site, () => {});
  }
  const seconds = (performance.now() - began) / 1000;

  const { state, record } = (await readBooks(site))!;
  const { sent, received, deadLetters, pass } = record!;
  if (Number(sent) !== Number(received) + deadLetters)
    complaints.push(`The books do not balance: ${JSON.stringify(record)}`);
  if (retried === 0 && pass !== 1) complaints.push(`It took ${pass} passes`);
  const announced = await count(COMPLETION_QUEUE);
  if (announced !== pass) complaints.push(`${pass} passes had ${announced} messages of type 42`);
  for (const md5 of await damagedContents(site.bus.db))
    complaints.push(`Damaged in its depot: ${md5}`);
  const timeouts = await count("les.timeline WHERE kind = 'timed-out'");
  return { state, catalog, faults: storm.faults, timeouts, retried, seconds, complaints };
}
