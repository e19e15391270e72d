/** Takes an ETL's earlier run over a media off the record, so that the next one stands alone. */
import { CARVE_FILE_ID, postNotices, readRegistry, type Bus, type Sql } from '#bus';
import type { QueueRow } from '#codec';

const ROWS_AT_ONCE = 5000;

const isCatalogued = (id: string): string =>
  `EXISTS (SELECT FROM les.file f WHERE f.id = ${id} AND f.media_id = $1)`;

/** The rows stay, emptied: they still show that their processes give receipts. */
async function forgetReceipts(sql: Sql, mediaId: string, queue: string): Promise<number> {
  const { rowCount } = await sql.query(
    `UPDATE les.receipt SET file_ids = '{}', outcome = 'replaced' WHERE id = ANY(ARRAY(
       SELECT id FROM les.receipt WHERE media_id = $1 AND queue = $2 AND outcome <> 'replaced'
       LIMIT ${ROWS_AT_ONCE}))`,
    [mediaId, queue],
  );
  return rowCount;
}

/**
 * Only what the next run would report again may go. That leaves out a file that is not in the catalog,
 * and what was said of a child as it was added, since a child is added only once.
 */
async function forgetOmissions(sql: Sql, mediaId: string, queue: string): Promise<number> {
  const { rows } = await sql.query<{ entries: number; problems: number; lost: number }>(
    `WITH gone AS (
       DELETE FROM les.omission WHERE id = ANY(ARRAY(
         SELECT id FROM les.omission o WHERE media_id = $1 AND queue = $2 AND CASE
           WHEN from_audit THEN true
           WHEN file_id IS NULL THEN kind <> 'lost' AND etl IS NOT NULL
           ELSE EXISTS (SELECT FROM les.file f WHERE f.id = o.file_id AND f.media_id = $1
             AND (f.remark IS NULL OR NOT (o.kind = 'note' OR left(f.remark, 500) = left(o.reason, 500))))
           END LIMIT ${ROWS_AT_ONCE}))
       RETURNING kind, count, from_audit)
     SELECT count(*)::float8 AS entries,
            coalesce(sum(count) FILTER (WHERE kind = 'problem' AND NOT from_audit), 0)::float8 AS problems,
            coalesce(sum(count) FILTER (WHERE kind = 'lost'), 0)::float8 AS lost
     FROM gone`,
    [mediaId, queue],
  );
  const { entries, problems, lost } = rows[0]!;
  if (problems + lost > 0)
    await postNotices(sql, [
      { type: 'books', mediaId, problems: -problems, lost: -lost, sent: -lost },
    ]);
  return entries;
}

function kindOf(bus: Bus, row: QueueRow): string | undefined {
  try {
    return bus.codec.decodeRow(row).kind;
  } catch {
    return undefined;
  }
}

/** Looks at a page of dead letters. Returns where the next starts, or null after the last. */
async function forgetDeadLetters(
  bus: Bus,
  sql: Sql,
  { mediaId, queue, after }: { mediaId: string; queue: string; after: string | null },
): Promise<string | null> {
  const limit = 500;
  const { rows } = await sql.query<{ id: string; row: QueueRow }>(
    `SELECT id, row FROM les.dead_letter
     WHERE media_id = $1 AND queue = $2 AND counted_as = 'deadLetters' AND ($3::uuid IS NULL OR id > $3)
       AND ${isCatalogued(`CASE file_id WHEN '${CARVE_FILE_ID}' THEN (row->>'ParentID')::uuid ELSE file_id END`)}
     ORDER BY id LIMIT ${limit}`,
    [mediaId, queue, after],
  );
  // Carve cuts each file into blocks again. Any other kind of message would not come a second time.
  const kinds = queue === 'carve' ? ['file', 'carve'] : ['file'];
  const replaced = rows.filter(({ row }) => kinds.includes(kindOf(bus, row) ?? ''));
  const { rowCount: count } = await sql.query('DELETE FROM les.dead_letter WHERE id = ANY($1)', [
    replaced.map(({ id }) => id),
  ]);
  if (count > 0)
    await postNotices(sql, [{ type: 'books', mediaId, deadLetters: -count, sent: -count }]);
  return rows.length < limit ? null : rows.at(-1)!.id;
}

/** An omission does not say what kind of message it was about, so those of such an ETL must stay. */
async function takesOtherMessages(bus: Bus, sql: Sql, queue: string): Promise<boolean> {
  const { carve, ...others } = bus.codec.fileTypes;
  const types: number[] = [...Object.values(others), ...(queue === 'carve' ? [] : [carve])];
  return (await readRegistry(sql)).some(
    (etl) => etl.queue === queue && etl.fileTypes.some((type) => types.includes(type)),
  );
}

/** Forgets a bounded part. Give it the `after` that it last returned, until it is `done`. */
export async function forgetSome(
  bus: Bus,
  sql: Sql,
  where: { mediaId: string; queue: string; after: string | null },
): Promise<{ done: boolean; after: string | null }> {
  const { mediaId, queue } = where;
  const unfinished = { done: false, after: where.after };
  if ((await forgetReceipts(sql, mediaId, queue)) === ROWS_AT_ONCE) return unfinished;
  if (!(await takesOtherMessages(bus, sql, queue)))
    if ((await forgetOmissions(sql, mediaId, queue)) === ROWS_AT_ONCE) return unfinished;
  const after = await forgetDeadLetters(bus, sql, where);
  return { done: after === null, after };
}
