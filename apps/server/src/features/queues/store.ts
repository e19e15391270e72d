import type { Sql } from '#bus';
import type { QueueRow } from '#codec';
import type { QueuedMessage } from '#contract';

export type Surroundings = Pick<QueuedMessage, 'mediaName' | 'subject' | 'failures' | 'heldBy'>;

/** What Les knows of each row that the row does not say, in the rows' order. */
export async function readSurroundings(
  sql: Sql,
  queue: string,
  rows: QueueRow[],
): Promise<Surroundings[]> {
  const { rows: found } = await sql.query<Surroundings>(
    `WITH held AS MATERIALIZED (
       SELECT DISTINCT ON (id) id, json_build_object('name', name, 'pid', pid) AS holder
       FROM les.claim, unnest(item_ids) AS id WHERE queue = $1)
     SELECT m.name AS "mediaName", left(les.file_path(r.file_id), 501) AS subject,
            coalesce(a.failures, 0) AS failures, held.holder AS "heldBy"
     FROM unnest($2::uuid[], $3::uuid[], $4::uuid[]) WITH ORDINALITY AS r(id, media_id, file_id, n)
       LEFT JOIN les.media m ON m.id = r.media_id
       LEFT JOIN les.attempt a ON a.queue = $1 AND a.item_id = r.id
       LEFT JOIN held ON held.id = r.id
     ORDER BY n`,
    [
      queue,
      rows.map((row) => row.QueueItemID),
      rows.map((row) => row.MediaID),
      rows.map((row) => row.FileID),
    ],
  );
  return found;
}
