import { workQueues, loadWorkCondition, type Bus } from '#bus';
import { NIL_GUID } from '#codec';
import type { Proof } from '#monitor';

type Inspection = Omit<Proof, 'requests'>;

/**
 * Looks for anything on the bus that concerns these media. It is all one snapshot, the list of queues
 * included, so work that moves from one queue to another cannot slip between two looks.
 * `statusTable` is where unread status messages are.
 */
export function inspect(bus: Bus, mediaIds: string[], statusTable: string): Promise<Inspection> {
  return bus.db.transaction(
    async (sql) => {
      const queues = await workQueues(bus, sql);
      const searches = queues.map(
        (queue, index) =>
          `SELECT id AS "mediaId", ($2::text[])[${index + 1}] AS queue FROM unnest($1::uuid[]) AS m(id)
           WHERE EXISTS (SELECT FROM ${bus.table(queue)} WHERE "MediaID" = m.id AND ${loadWorkCondition(bus, queue)})`,
      );
      const { rows: work } = searches.length
        ? await sql.query<Inspection['work'][number]>(searches.join(' UNION ALL '), [
            mediaIds,
            queues,
          ])
        : { rows: [] };
      const { rows } = await sql.query<Omit<Inspection, 'work'>>(
        `SELECT (extract(epoch FROM now()) * 1000)::float8 AS at,
                ARRAY(SELECT "MediaID" FROM ${statusTable} WHERE "MediaID" = ANY($1)
                      UNION SELECT media_id FROM les.notice WHERE media_id = ANY($1)) AS "unreadMedia",
                ARRAY(SELECT DISTINCT "ParentID" FROM ${statusTable} WHERE "MediaID" = '${NIL_GUID}')
                  AS "unreadEtls",
                ARRAY(SELECT c.relname::text FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
                      WHERE c.relrowsecurity AND n.nspname = $2 AND c.relname = ANY($3)
                        AND c.relname::text NOT IN (SELECT name FROM les.excluded_queue)
                        AND row_security_active(c.oid)) AS hidden`,
        [mediaIds, bus.schema, [bus.statusQueue, ...queues]],
      );
      return { ...rows[0]!, work };
    },
    { snapshot: true, timeoutMs: 120_000 },
  );
}
