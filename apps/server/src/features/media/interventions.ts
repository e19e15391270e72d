import type { Sql } from '#bus';
import type { Intervention, Media, Page } from '#contract';
import { iso, pageOf, readCursor } from '../../store/index.js';

/** Les's own recovery from a timeout is also `retried`, and its text starts with no name. */
const FROM_TIMELINE = `
  SELECT at, id * 2 AS id, kind, text FROM les.timeline
  WHERE media_id = $1 AND kind IN ('retried', 'lost', 'priority', 'plan-changed', 'finished-anyway',
                                   'paused', 'unpaused', 'stopped', 'rerun', 'skipped', 'renamed', 'moved')
    AND NOT starts_with(text, 'Put back ')`;

/** These leave nothing in a load's timeline: actions on a queue while it ran, and tasks on its media. */
const FROM_AUDIT_LOG = `
  SELECT at, id * 2 + 1, action, actor || ' ' || format(
           coalesce(deed, 'started the task ' || split_part(action, '.', 2) || ' on this media'),
           target->>'queue', target->>'to', target->>'pattern') || '.'
  FROM les.audit LEFT JOIN (VALUES
    ('queue.pause', 'paused the queue “%s”'),
    ('queue.resume', 'resumed the queue “%s”'),
    ('queue.move', 'moved messages from the queue “%s” to “%s”'),
    ('queue.release', 'released messages held in the queue “%s”'),
    ('queue.priority', 'changed the priority of messages in the queue “%s”'),
    ('queue.delete', 'deleted the queue “%s”'),
    ('queue.configure', 'changed the settings of the queues “%3$s”')
  ) AS d(action, deed) USING (action)
  WHERE outcome = 'done' AND at >= $5 AND CASE
    WHEN deed IS NULL THEN starts_with(action, 'maintenance.') AND action <> 'maintenance.preview'
                           AND strpos(lower(target::text), $1::text) > 0
    ELSE at <= coalesce($6::timestamptz, now()) END`;

/** What people did that could bear on a load, oldest first. */
export async function listInterventions(
  sql: Sql,
  { id, startedAt, finishedAt }: Media,
  { limit, cursor }: { limit: number; cursor?: string },
): Promise<Page<Intervention>> {
  const { rows } = await sql.query<Intervention & { id: string; moment: string }>(
    `SELECT ${iso('i.at')} AS at, i.at::text AS moment, id, kind, text
     FROM (${FROM_TIMELINE} UNION ALL ${FROM_AUDIT_LOG}) AS i
     WHERE $4::bigint IS NULL OR (i.at, id) > ($3::timestamptz, $4) ORDER BY i.at, id LIMIT $2`,
    [id, limit + 1, ...readCursor(cursor, 2), startedAt, finishedAt],
  );
  return pageOf(
    rows,
    limit,
    (row) => [row.moment, row.id],
    ({ at, kind, text }) => ({ at, kind, text }),
  );
}
