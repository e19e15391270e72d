import { setTimeout as sleep } from 'node:timers/promises';
import { NIL_GUID } from '#codec';
import type { Site } from './lab.js';
import { until } from './les.js';

export const PROCESSES = 1000;
export const MEDIA = 100;

const COLUMNS = `"QueueItemAvailable", "RouteID", "DepotID", "Type", "Don't Route", "FileID", "ParentID",
  "MediaID", "Signature", "Offset", "MD5", "Length", "DepotFilename"`;
const USUAL = `true, 0, '${NIL_GUID}', 0, false`;
const FACE = "overlay(gen_random_uuid()::text PLACING 'face' FROM 1)::uuid";

/**
 * Writes status rows with plain SQL, as other makers' ETLs do. Row n is from process n mod 1,000, and
 * raises its Sent and Received by one, so all of the first n rows together make a Sent of n.
 */
export async function insertStatus({ pool }: Site, from: number, count: number): Promise<void> {
  await pool.query(
    `INSERT INTO les (${COLUMNS})
     SELECT ${USUAL}, ${FACE}, md5('etl' || p)::uuid, md5('media' || p % ${MEDIA})::uuid, p, 2 + p % 5,
            'Worker ' || p % 5, n / ${PROCESSES} + 1, n / ${PROCESSES}
     FROM generate_series($1::integer, $1::integer + $2 - 1) AS n, LATERAL (SELECT n % ${PROCESSES} AS p) AS process`,
    [from, count],
  );
}

/** One progress report, from the process whose ETL_ID is the media's id. */
export async function report(
  { pool }: Site,
  mediaId: string,
  name: string,
  sent: number,
): Promise<void> {
  await pool.query(
    `INSERT INTO les (${COLUMNS}) VALUES (${USUAL}, ${FACE}, $1, $1, 1, 2, $2, $3, '0')`,
    [mediaId, name, sent],
  );
}

/** File messages for so many media, in a queue that exists. Ids rise, as the kit's do. */
export async function insertFiles(
  { pool, bus }: Site,
  queue: string,
  files: { count: number; media: number },
): Promise<void> {
  await pool.query(
    `INSERT INTO ${bus.table(queue)} ("QueueItemID", ${COLUMNS})
     SELECT lpad(to_hex(n), 32, '0')::uuid, ${USUAL}, ('0' || substr(id, 2))::uuid, id::uuid,
            md5('media' || n::bigint * $2 / $1)::uuid, 0, n, id, 4096, '/depots/0001.depot'
     FROM generate_series(0, $1::integer - 1) AS n, md5(n::text) AS id`,
    [files.count, files.media],
  );
}

/** The sum of Sent or Received over all media, as it has been committed. */
export async function totalOf({ pool }: Site, figure: 'sent' | 'received'): Promise<number> {
  const { rows } = await pool.query<{ total: number }>(
    'SELECT coalesce(sum((record->>$1)::numeric), 0)::float8 AS total FROM les.media',
    [figure],
  );
  return rows[0]!.total;
}

/** The newest rows may be read first, so the totals can be reached while older ones still wait. */
export async function drained(site: Site, count: number): Promise<void> {
  await until(async () => (await totalOf(site, 'sent')) >= count, 10);
  await until(async () => (await site.pool.query('SELECT FROM les LIMIT 1')).rowCount === 0, 20);
  if ((await totalOf(site, 'sent')) !== count) throw new Error('The totals are wrong');
}

/** Sends status rows at a steady rate, 50 inserts a second, while `work` runs. */
export async function underTraffic<T>(
  site: Site,
  perSecond: number,
  work: () => Promise<T>,
): Promise<T> {
  let working = true;
  const began = performance.now();
  async function send(): Promise<void> {
    for (let sent = 0; working; await sleep(20)) {
      const due = Math.floor(((performance.now() - began) * perSecond) / 1000) - sent;
      await insertStatus(site, sent, due);
      sent += due;
    }
  }
  const [result] = await Promise.all([work().finally(() => (working = false)), send()]);
  return result;
}
