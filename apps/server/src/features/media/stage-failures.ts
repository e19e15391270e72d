import { readPlan, type Sql } from '#bus';
import { NIL_GUID } from '#codec';

export interface QueueFailures {
  queue: string;
  /** Of the ETL that serves the queue. Null if none is known. */
  stage: number | null;
  name: string | null;
  failed: number;
}

/** A media's errors by queue. A file counts once, however many errors it had there. */
export async function readFailures(
  sql: Sql,
  mediaId: string,
  statusQueue: string,
): Promise<QueueFailures[]> {
  const { rows } = await sql.query<QueueFailures>(
    `SELECT f.queue, f.failed, p.stage, p.name FROM (
       SELECT queue, (count(DISTINCT file_id) + coalesce(sum(count) FILTER (WHERE file_id IS NULL), 0))::float8 AS failed
       FROM (
         SELECT queue, nullif(file_id, $3), 1 FROM les.dead_letter WHERE media_id = $1 AND counted_as IS NOT NULL
         UNION ALL SELECT queue, nullif(file_id, $3), count FROM les.omission WHERE media_id = $1 AND kind <> 'note'
       ) AS e (queue, file_id, count) WHERE queue <> $2 GROUP BY queue) f
     LEFT JOIN LATERAL (
       SELECT (record->>'stage')::float8 AS stage, record->>'name' AS name FROM les.process
       WHERE record->>'queue' = f.queue LIMIT 1) p ON true`,
    [mediaId, statusQueue, NIL_GUID],
  );
  const planned = (await readPlan(sql, mediaId))?.etls ?? [];
  return rows.map((row) => {
    const { stage, name } = planned.find(({ queue }) => queue === row.queue) ?? row;
    return { ...row, stage, name };
  });
}
