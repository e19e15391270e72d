import type { Sql } from '#bus';
import type { Place } from './depot-format.js';
import { holdDepots } from './depots.js';
import type { Digest } from './digest.js';

/** Contents on their way into the catalog. */
export interface Contents extends Digest {
  /** Set by the time that their store is flushed, unless they are empty. */
  place?: Place;
  /** The catalog's copy is lost, so this one takes its place. */
  replacesLost?: boolean;
  /** The bytes themselves, when they are few enough to be worth sending in the message. */
  inline?: Uint8Array;
}

type Key = Pick<Digest, 'md5' | 'sha256'>;

/** Where the catalog has these contents, by SHA-256. Null stands for contents known to be missing. */
export async function findContents(
  sql: Sql,
  keys: Key[],
  lock: '' | 'FOR KEY SHARE OF c' = '',
): Promise<Map<string, Place | null>> {
  // LATERAL with LIMIT makes each a look-up by key, whatever the statistics of a young table say.
  const { rows } = await sql.query<{ sha256: string; id: string | null; path: string; at: string }>(
    `SELECT k.sha256, d.id, d.path, c.depot_offset::text AS at
     FROM unnest($1::text[], $2::text[]) AS k (md5, sha256)
     CROSS JOIN LATERAL (
       SELECT depot_id, depot_offset FROM les.content c
       WHERE c.md5 = k.md5 AND c.sha256 = k.sha256 LIMIT 1 ${lock}
     ) c
     LEFT JOIN les.depot d ON d.id = c.depot_id`,
    [keys.map((key) => key.md5), keys.map((key) => key.sha256)],
  );
  return new Map(
    rows.map(({ sha256, id, path, at }) => [
      sha256,
      id === null ? null : { depotId: id, depotPath: path, offset: Number(at) },
    ]),
  );
}

type Placed = Key & { size: number; place: Place };

const PLACED = `unnest($1::text[], $2::text[], $3::bigint[], $4::uuid[], $5::bigint[])
  AS n (md5, sha256, size, depot_id, depot_offset)`;

function columns(all: Placed[]): unknown[] {
  return [
    all.map((one) => one.md5),
    all.map((one) => one.sha256),
    all.map((one) => one.size),
    all.map((one) => one.place.depotId),
    all.map((one) => one.place.offset),
  ];
}

async function holdPlaces(sql: Sql, all: Placed[]): Promise<void> {
  const held = await holdDepots(
    sql,
    all.map((one) => one.place.depotId),
  );
  const gone = all.find((one) => !held.has(one.place.depotId));
  if (gone) throw new Error(`The depot ${gone.place.depotPath} was retired while it was in use.`);
}

/** Points catalogued contents at new copies, which must be flushed. Call it in a transaction. */
export async function repointContents(sql: Sql, all: Placed[]): Promise<number> {
  if (all.length === 0) return 0;
  await holdPlaces(sql, all);
  const { rowCount } = await sql.query(
    `UPDATE les.content c SET depot_id = n.depot_id, depot_offset = n.depot_offset
     FROM ${PLACED} WHERE c.md5 = n.md5 AND c.sha256 = n.sha256`,
    columns(all),
  );
  return rowCount;
}

/**
 * Records contents, and gives the place of each by SHA-256. Until the transaction ends neither
 * they nor their depots can be removed. Contents that were cleaned away after a load chose to
 * reuse them are recorded afresh, since their bytes are still in the depot.
 */
export async function saveContents(sql: Sql, all: Contents[]): Promise<Map<string, Place>> {
  const distinct = new Map<string, Placed & Contents>();
  for (const contents of all) {
    if (contents.size === 0) continue;
    if (!contents.place) throw new Error(`Contents ${contents.md5} never reached a depot.`);
    distinct.set(contents.sha256, contents as Placed & Contents);
  }
  const places = new Map<string, Place>();
  if (distinct.size === 0) return places;

  const offered = [...distinct.values()];
  const live = await holdDepots(
    sql,
    offered.map((one) => one.place.depotId),
  );
  const usable = offered.filter((one) => live.has(one.place.depotId));
  // In one order, so that two loads of the same files cannot deadlock.
  const inserted = await sql.query<{ sha256: string }>(
    `INSERT INTO les.content (md5, sha256, size, depot_id, depot_offset)
     SELECT * FROM ${PLACED} ORDER BY n.sha256 COLLATE "C"
     ON CONFLICT DO NOTHING RETURNING sha256`,
    columns(usable),
  );
  for (const { sha256 } of inserted.rows) places.set(sha256, distinct.get(sha256)!.place);

  const shared = offered.filter((one) => !places.has(one.sha256));
  if (shared.length === 0) return places;
  await repointContents(
    sql,
    shared.filter((one) => one.replacesLost),
  );
  const found = await findContents(sql, shared, 'FOR KEY SHARE OF c');
  const current = shared.map((one) => {
    const place = found.get(one.sha256);
    if (!place) throw new Error(`Contents ${one.md5} were removed while they were being reused.`);
    places.set(one.sha256, place);
    return { ...one, place };
  });
  await holdPlaces(sql, current);
  return places;
}
