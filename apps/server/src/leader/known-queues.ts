import { listQueues, type Bus, type Sql } from '#bus';

/**
 * The queues, and the tables that were queues at the last survey and have since lost a column. Such a
 * table may still hold work, so it must not just drop out of sight.
 */
export async function knownQueues(bus: Bus, sql: Sql): Promise<string[]> {
  const queues = await listQueues(bus, sql);
  const { rows } = await sql.query<{ name: string }>(
    `WITH missing AS MATERIALIZED (
       SELECT queue->>'name' AS name FROM les.setting, jsonb_array_elements(value) AS queue
       WHERE name = 'queues' EXCEPT SELECT unnest($2::text[]))
     SELECT name FROM missing WHERE EXISTS (
       SELECT FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
       WHERE attrelid = to_regclass(format('%I.%I', $1::text, name)) AND NOT c.relispartition
         AND attname IN ('QueueItemID', 'QueueItemAvailable'))`,
    [bus.schema, queues],
  );
  return [...queues, ...rows.map(({ name }) => name)];
}
