import type { Bus, Sql } from '#bus';
import { LOAD_QUEUE } from '#catalog';
import type { Media } from '#contract';

const MOST_NAMED = 20;

/**
 * The ETLs that take rows by SQL of their own, and so know nothing of a pause or a stop: live processes
 * off the kit that have a part in the load, and its queues that the kit has never served.
 */
export async function findNotObeying(bus: Bus, sql: Sql, media: Media): Promise<string[]> {
  if (media.finishedAt) return [];
  const { rows } = await sql.query<{ name: string }>(
    `WITH waiting AS (
       SELECT json_array_elements(backlog::json)->>'queue' AS queue FROM les.media WHERE id = $1),
     needed AS (
       SELECT queue FROM waiting UNION SELECT queue FROM les.registry
       EXCEPT SELECT name FROM les.excluded_queue EXCEPT SELECT $2),
     others AS (
       SELECT nullif(record->>'name', '') AS name, record->>'queue' AS queue FROM les.process p
       WHERE state IN ('busy', 'idle') AND NOT (record->>'kit')::boolean
         AND (media_id = $1 OR record->>'queue' IN (SELECT queue FROM needed)
           OR (etl_id, pid) IN (SELECT etl_id, pid FROM les.tally WHERE media_id = $1))),
     unserved AS (
       SELECT queue FROM needed EXCEPT SELECT queue FROM les.registry WHERE kit
       EXCEPT SELECT queue FROM les.worker EXCEPT SELECT queue FROM others EXCEPT SELECT $3)
     SELECT coalesce(name, 'the ETL of the queue “' || queue || '”', 'an unnamed ETL') AS name
     FROM (SELECT name, queue FROM others
           UNION SELECT name, queue FROM unserved LEFT JOIN les.registry USING (queue)) AS etls
     GROUP BY 1 ORDER BY 1 LIMIT ${MOST_NAMED}`,
    [media.id, bus.maintenanceQueue, LOAD_QUEUE],
  );
  return rows.map(({ name }) => name);
}
