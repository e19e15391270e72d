import { plural } from '#base';
import { NIL_GUID, toSigned16, type StageStartMessage } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { postNotices } from './notices.js';
import { addToTimeline } from './timeline.js';

/**
 * A linear ETL goes over the whole media in each pass, so what it has just finished replaces its earlier
 * passes: the problems and notes that it reported in them, and its start messages that were never done.
 * Call it in the transaction that acknowledges the start message.
 */
export async function mendEarlierPasses(
  bus: Bus,
  sql: Sql,
  { queue, etl }: { queue: string; etl: string },
  { mediaId, stage, pass }: StageStartMessage,
): Promise<void> {
  const { rows } = await sql.query<{ problems: number; lost: number; dead: number }>(
    `WITH reported AS (
       DELETE FROM les.omission
       WHERE media_id = $1 AND queue = $2 AND etl = $3 AND kind <> 'lost' AND pass < $4
       RETURNING kind, count),
     -- That the stage had not run when the load was cut short. The books never counted this.
     not_run AS (DELETE FROM les.omission WHERE media_id = $1 AND queue IS NULL AND etl = $3 AND pass < $4),
     lost AS (
       -- A start message has no file and no path. Its loss tells no stage, so the queue must have only one.
       DELETE FROM les.omission
       WHERE media_id = $1 AND queue = $2 AND kind = 'lost' AND $4 > 1
         AND (pass < $4 OR (file_id = '${NIL_GUID}' AND path IS NULL))
         AND NOT EXISTS (SELECT FROM les.registry WHERE queue = $2 AND (stage <> $5::bigint OR mode <> 'linear'))
       RETURNING count),
     dead AS (
       DELETE FROM les.dead_letter
       WHERE media_id = $1 AND queue = $2 AND counted_as = 'deadLetters' AND (row->>'Type')::integer = $6
         AND (row->>'Offset')::numeric = $5::bigint AND (row->>'Length')::numeric < $4
       RETURNING id)
     SELECT (SELECT coalesce(sum(count), 0) FROM reported WHERE kind = 'problem')::integer AS problems,
            (SELECT coalesce(sum(count), 0) FROM lost)::integer AS lost,
            (SELECT count(*) FROM dead)::integer AS dead`,
    [mediaId, queue, etl, pass, stage, toSigned16(bus.codec.fileTypes.stageStart)],
  );
  const { problems, lost, dead } = rows[0]!;
  if (problems + lost + dead === 0) return;
  await postNotices(sql, [
    {
      type: 'books',
      mediaId,
      problems: -problems,
      lost: -lost,
      deadLetters: -dead,
      sent: -lost - dead,
    },
  ]);
  const text = `${etl} finished pass ${pass}, which replaces ${plural(problems + lost + dead, 'error')} of its earlier passes.`;
  await addToTimeline(sql, [{ mediaId, kind: 'mended', text }]);
}
