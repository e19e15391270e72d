import { v5 as uuidv5 } from 'uuid';
import type { Sql } from '../db/database.js';
import { postNotices } from '../ledger/notices.js';
import { readRegistry } from '../ledger/registry.js';
import { countByMedia, type Touched } from './timeline-line.js';

/** A message that comes home later than this still counts against its load, which errs safely. */
const REMEMBERED_FOR = '180 days';

async function adjust(sql: Sql, home: string, rows: Touched[], sign: 1 | -1): Promise<void> {
  const reason = `Moved out of the queue “${home}” and not moved back, so its ETL has not seen it.`;
  for (const [mediaId, count] of countByMedia(rows)) {
    // One line of the report for each media and queue, which grows and shrinks.
    const id = uuidv5(`${mediaId}/${home}`, uuidv5.URL);
    await sql.query(
      `INSERT INTO les.omission AS o (id, media_id, kind, queue, count, reason)
       VALUES ($1, $2, 'problem', $3, $4, $5)
       ON CONFLICT (id) DO UPDATE SET count = o.count + excluded.count, at = now()`,
      [id, mediaId, home, sign * count, reason],
    );
    await sql.query('DELETE FROM les.omission WHERE id = $1 AND count <= 0', [id]);
    await postNotices(sql, [{ type: 'books', mediaId, problems: sign * count }]);
  }
}

/**
 * Whoever takes a moved message reports it as received, and the books would balance though an ETL that
 * the load needs never saw it. So work away from such an ETL's queue is a problem until it is back.
 */
export async function bookMovedMessages(
  sql: Sql,
  from: string,
  to: string,
  moved: Touched[],
): Promise<void> {
  const work = moved.filter(({ mediaId }) => mediaId);
  const ids = work.map(({ id }) => id);
  const among = ({ rows }: { rows: { id: string }[] }): Touched[] => {
    const found = new Set(rows.map(({ id }) => id));
    return work.filter(({ id }) => found.has(id));
  };
  const returned = await sql.query<{ id: string }>(
    'DELETE FROM les.moved_message WHERE item_id = ANY($1) AND home = $2 RETURNING item_id AS id',
    [ids, to],
  );
  await adjust(sql, to, among(returned), -1);
  if (!(await readRegistry(sql)).some(({ queue }) => queue === from)) return;
  // One that is only passing through, on its way home, was never meant for this queue.
  const passing = new Set(returned.rows.map(({ id }) => id));
  const left = await sql.query<{ id: string }>(
    `INSERT INTO les.moved_message SELECT id, $2 FROM unnest($1::uuid[]) AS id
     WHERE NOT EXISTS (SELECT FROM les.moved_message WHERE item_id = id) RETURNING item_id AS id`,
    [ids.filter((id) => !passing.has(id)), from],
  );
  await adjust(sql, from, among(left), 1);
}

export async function forgetOldMoves(sql: Sql): Promise<void> {
  await sql.query(
    `WITH old AS (DELETE FROM les.moved_message WHERE at < now() - $1::interval RETURNING item_id, home)
     DELETE FROM les.attempt WHERE (item_id, queue) IN (SELECT * FROM old)`,
    [REMEMBERED_FOR],
  );
}
