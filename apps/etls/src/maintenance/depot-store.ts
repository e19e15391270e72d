import type { Sql } from '#bus';
import { type Place, UNUSED_CONTENTS } from '#catalog';

const CONTENTS_PER_PAGE = 5000;

/**
 * Removes the unused among the next contents after an MD5, and gives the MD5 to go on from, or null
 * at the end. Contents that a load is reusing are locked, and so are passed over.
 */
export async function removeUnusedContents(
  sql: Sql,
  after: string,
): Promise<{ next: string | null; contents: number; bytes: number }> {
  const page = await sql.query<{ last: string | null }>(
    `SELECT max(md5) AS last
     FROM (SELECT md5 FROM les.content WHERE md5 > $1 ORDER BY md5 LIMIT ${CONTENTS_PER_PAGE}) page`,
    [after],
  );
  const next = page.rows[0]!.last;
  const locked = await sql.query<{ place: string }>(
    `SELECT ctid AS place FROM les.content c WHERE md5 > $1 AND md5 <= $2 AND ${UNUSED_CONTENTS}
     FOR UPDATE SKIP LOCKED`,
    [after, next],
  );
  // Asked again under the lock: a load may have committed a file just before we took it.
  const { rows } = await sql.query<{ contents: number; bytes: number }>(
    `WITH gone AS (DELETE FROM les.content c WHERE ctid = ANY($1::tid[]) AND ${UNUSED_CONTENTS} RETURNING size)
     SELECT count(*)::float8 AS contents, coalesce(sum(size), 0)::float8 AS bytes FROM gone`,
    [locked.rows.map(({ place }) => place)],
  );
  return { next, ...rows[0]! };
}

export interface StoredContents {
  md5: string;
  sha256: string;
  size: number;
  offset: number;
}

/** The next contents of a depot, in the order in which they lie. */
export async function contentsIn(
  sql: Sql,
  depotId: string,
  afterOffset: number,
): Promise<StoredContents[]> {
  const { rows } = await sql.query<StoredContents>(
    `SELECT md5, sha256, size::float8, depot_offset::float8 AS offset FROM les.content
     WHERE depot_id = $1 AND depot_offset > $2 ORDER BY depot_offset LIMIT 1000`,
    [depotId, afterOffset],
  );
  return rows;
}

export async function retiredDepots(sql: Sql): Promise<{ id: string; path: string }[]> {
  return (
    await sql.query<{ id: string; path: string }>('SELECT id, path FROM les.depot WHERE retired')
  ).rows;
}

export async function forgetDepot(sql: Sql, id: string): Promise<void> {
  await sql.query('DELETE FROM les.depot WHERE id = $1 AND retired', [id]);
}

/** The start of each depot that holds contents of these media. */
export async function depotsOf(sql: Sql, mediaIds: string[]): Promise<Place[]> {
  const { rows } = await sql.query<Place>(
    `SELECT id AS "depotId", path AS "depotPath", 0 AS offset FROM les.depot WHERE id IN (
       SELECT depot_id FROM les.content JOIN les.file USING (md5, sha256) WHERE media_id = ANY($1))`,
    [mediaIds],
  );
  return rows;
}

/** How many files of these media have contents in no depot, or beyond the end of theirs. */
export async function countMissing(
  sql: Sql,
  mediaIds: string[],
  depotSizes: Map<string, number>,
): Promise<number> {
  const { rows } = await sql.query<{ count: number }>(
    `SELECT count(*)::float8 FROM les.file f JOIN les.content c USING (md5, sha256)
     LEFT JOIN unnest($2::uuid[], $3::bigint[]) AS depot (id, size) ON depot.id = c.depot_id
     WHERE f.media_id = ANY($1) AND (c.depot_id IS NULL OR c.depot_offset + c.size > depot.size)`,
    [mediaIds, [...depotSizes.keys()], [...depotSizes.values()]],
  );
  return rows[0]!.count;
}
