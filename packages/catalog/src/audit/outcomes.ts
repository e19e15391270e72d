import pg from 'pg';
import { CARVE_FILE_ID, type Coverage, type Plan, type PlannedEtl, type Sql } from '#bus';
import { CONTENT_TYPES } from '../content-types.js';
import { findFiles, type CatalogFile, type FileFilter } from '../find-files.js';

export const LOAD_QUEUE = 'load';
export const IDENTIFY_QUEUE = 'identify';
const IDS_AT_ONCE = 50_000;

/** What is on record about one file and one ETL. */
export const MARK = { due: 1, done: 2, failed: 4, skipped: 8, removed: 16, resent: 32 } as const;

export type FileOutcome = 'due' | 'done' | 'failed' | 'skipped';

export const typeList = (types: readonly number[]): string => `'{${types.join()}}'::integer[]`;

/** A file from 0.1.0 has only its first type, and one that has not been identified has none. */
export const TYPES = `coalesce(types, CASE WHEN type IS NOT NULL THEN ARRAY[type, ${CONTENT_TYPES.any}] END)`;

/** The media's files that a load passes on. A primary photo is added afterwards, and is not one. */
export const LOADED = `media_id = $1 AND md5 IS NOT NULL AND origin <> 'associated'`;

/** A linear ETL that does not say which files it reads is taken to owe them all, as one piece of work. */
export const worksOnWholeMedia = (etl: PlannedEtl): boolean =>
  etl.mode === 'linear' && etl.dueTypes.length === 0;

/** False for an ETL that takes only other kinds of message. */
export const takesFiles = (etl: PlannedEtl): boolean =>
  etl.queue === LOAD_QUEUE || etl.mode === 'linear' || etl.dueTypes.length + etl.routes.length > 0;

/** SQL that is true if a linear ETL's start message was set aside or lost. */
export function stageFailed({ queue }: PlannedEtl): string {
  const here = `media_id = $1 AND queue = ${pg.escapeLiteral(queue)}`;
  return `(EXISTS (SELECT FROM les.dead_letter WHERE ${here} AND counted_as IS NOT NULL)
    OR EXISTS (SELECT FROM les.omission WHERE ${here} AND kind = 'lost'))`;
}

function dueFiles(plan: Plan, etl: PlannedEtl, here: string): string {
  if (etl.queue === LOAD_QUEUE) {
    return `SELECT unnest(file_ids), ${MARK.due} FROM les.listing WHERE media_id = $1
      UNION ALL SELECT id, ${MARK.due} | CASE WHEN md5 IS NULL THEN ${MARK.failed} ELSE ${MARK.done} END
      FROM les.file WHERE media_id = $1 AND kind = 'file' AND origin = 'normal'`;
  }
  if (worksOnWholeMedia(etl)) {
    return `SELECT id, ${MARK.due} | (SELECT CASE WHEN ${stageFailed(etl)} THEN ${MARK.failed}
        ELSE coalesce(bit_or(CASE outcome WHEN 'stage-done' THEN ${MARK.done} WHEN 'removed' THEN ${MARK.removed} END), 0) END
        FROM les.receipt WHERE ${here})
      FROM les.file WHERE ${LOADED}`;
  }
  const types = [...etl.dueTypes, ...etl.routes.map((route) => route.fileType)];
  const leftClosed = etl.opens.length > 0 ? `${TYPES} && ${typeList(plan.unopenedTypes)}` : 'false';
  return `SELECT id, ${MARK.due} | CASE WHEN ${leftClosed} THEN ${MARK.skipped} ELSE 0 END FROM les.file
    WHERE ${LOADED} AND ${etl.dueTypes.includes(CONTENT_TYPES.any) ? 'true' : `${TYPES} && ${typeList(types)}`}`;
}

/**
 * SQL for the `id` and `marks` of each file that an ETL owes, with the media's id as $1. It groups
 * instead of joining, so that no statistics can lead to a plan that takes quadratic time.
 */
export function markedFiles(plan: Plan, etl: PlannedEtl): string {
  const here = `media_id = $1 AND queue = ${pg.escapeLiteral(etl.queue)}`;
  const marks = (['done', 'skipped', 'removed', 'resent'] as const).map(
    (outcome) => `WHEN '${outcome}' THEN ${MARK[outcome]}`,
  );
  return `SELECT id, bit_or(mark) AS marks FROM (
      ${dueFiles(plan, etl, here)}
      UNION ALL SELECT unnest(file_ids), CASE outcome ${marks.join(' ')} END FROM les.receipt WHERE ${here}
      UNION ALL SELECT CASE file_id WHEN '${CARVE_FILE_ID}' THEN (row->>'ParentID')::uuid ELSE file_id END, ${MARK.failed}
        FROM les.dead_letter WHERE ${here} AND counted_as IS NOT NULL
      UNION ALL SELECT file_id, ${MARK.failed} FROM les.omission WHERE ${here} AND kind <> 'note'
    ) AS m(id, mark) GROUP BY id HAVING bit_or(mark) & ${MARK.due} <> 0`;
}

/** SQL for a file's outcome. `otherwise` is that of one with nothing on record. */
export function outcomeOf(otherwise: FileOutcome): string {
  const cases = (['failed', 'skipped', 'done'] as const).map(
    (outcome) => `WHEN marks & ${MARK[outcome]} <> 0 THEN '${outcome}'`,
  );
  return `CASE ${cases.join(' ')} ELSE '${otherwise}' END`;
}

/** Once a load has ended, an ETL with no receipts is presumed to have done what was not reported. */
export const unrecordedIs = (ended: boolean, proved: boolean): FileOutcome =>
  !ended ? 'due' : proved ? 'failed' : 'done';

export async function countCoverage(
  sql: Sql,
  mediaId: string,
  plan: Plan,
  etl: PlannedEtl,
  { ended, proved }: { ended: boolean; proved: boolean },
): Promise<Coverage> {
  // A file that was listed and is not in the catalog was not read, however far the listing got.
  const unrecorded = unrecordedIs(ended, proved || etl.queue === LOAD_QUEUE);
  const { rows } = await sql.query<Record<FileOutcome, number>>(
    `SELECT count(*)::float8 AS due, count(*) FILTER (WHERE outcome = 'done')::float8 AS done,
            count(*) FILTER (WHERE outcome = 'failed')::float8 AS failed,
            count(*) FILTER (WHERE outcome = 'skipped')::float8 AS skipped
     FROM (SELECT ${outcomeOf(unrecorded)} AS outcome FROM (${markedFiles(plan, etl)}) m) o`,
    [mediaId],
  );
  return { etl: etl.name, queue: etl.queue, stage: etl.stage, ...rows[0]!, proved };
}

/** A page of the files behind one figure of the coverage, in the catalog's order. */
export async function findFilesByOutcome(
  sql: Sql,
  plan: Plan,
  etl: PlannedEtl,
  { outcome, ended, proved }: { outcome: FileOutcome; ended: boolean; proved: boolean },
  filter: FileFilter,
): Promise<CatalogFile[]> {
  const files: CatalogFile[] = [];
  // The filter's other conditions are applied afterwards, so a page may take more than one round.
  for (let after = filter.after ?? '0'; files.length < filter.limit;) {
    const { rows } = await sql.query<{ id: string; seq: string }>(
      `SELECT id, max(seq)::text AS seq FROM (
         SELECT id, NULL::bigint FROM (${markedFiles(plan, etl)}) m
         WHERE $2 IN ('due', ${outcomeOf(unrecordedIs(ended, proved))})
         UNION ALL SELECT id, seq FROM les.file WHERE media_id = $1 AND seq > $3
       ) AS f(id, seq) GROUP BY id HAVING count(*) = 2 ORDER BY max(seq) LIMIT ${IDS_AT_ONCE}`,
      [filter.mediaId, outcome, after],
    );
    const ids = rows.map(({ id }) => id);
    files.push(...(await findFiles(sql, { ...filter, ids, limit: filter.limit - files.length })));
    if (rows.length < IDS_AT_ONCE) break;
    after = rows.at(-1)!.seq;
  }
  return files;
}

/** The regular files that were read from the source. */
export async function measureSource(
  sql: Sql,
  mediaId: string,
): Promise<{ files: number; bytes: string }> {
  const { rows } = await sql.query<{ files: number; bytes: string }>(
    `SELECT count(*)::float8 AS files, coalesce(sum(size), 0)::text AS bytes FROM les.file
     WHERE media_id = $1 AND kind = 'file' AND origin = 'normal' AND md5 IS NOT NULL`,
    [mediaId],
  );
  return rows[0]!;
}
