import { excludedQueues, searchSnapshot, workCondition, type Bus, type Sql } from '#bus';
import { NIL_GUID } from '#codec';
import type { Proof } from '#monitor';
import { knownQueues } from './known-queues.js';
import { unsentStarts } from './unsent.js';

type Inspection = Omit<Proof, 'requests'>;

async function findUnread(bus: Bus, sql: Sql, mediaIds: string[], statusTable: string) {
  const { rows } = await sql.query<
    Pick<Proof, 'at' | 'unreadMedia' | 'unreadEtls'> & { isHidden: boolean }
  >(
    `SELECT (extract(epoch FROM now()) * 1000)::float8 AS at,
            ARRAY(SELECT "MediaID" FROM ${statusTable} WHERE "MediaID" = ANY($1)
                  UNION SELECT media_id FROM les.notice WHERE media_id = ANY($1)) AS "unreadMedia",
            ARRAY(SELECT DISTINCT "ParentID" FROM ${statusTable} WHERE "MediaID" = '${NIL_GUID}')
              AS "unreadEtls",
            row_security_active(to_regclass($2)) AS "isHidden"`,
    [mediaIds, bus.table(bus.statusQueue)],
  );
  return rows[0]!;
}

/**
 * Looks for anything on the bus that concerns these media. It is all one snapshot, the list of queues
 * included, so work that moves from one queue to another cannot slip between two looks.
 * `statusTable` is where unread status messages are.
 */
export function inspect(bus: Bus, mediaIds: string[], statusTable: string): Promise<Inspection> {
  return bus.db.transaction(
    async (sql) => {
      const { isHidden, ...unread } = await findUnread(bus, sql, mediaIds, statusTable);
      const excluded = await excludedQueues(sql);
      const queues = (await knownQueues(bus, sql)).filter(
        (queue) => queue !== bus.statusQueue && !excluded.has(queue),
      );
      const { rows: work, troubles } = await searchSnapshot<{ mediaId: string }>(bus, sql, queues, {
        select: ({ name }) =>
          `SELECT id AS "mediaId" FROM unnest($1::uuid[]) AS m(id)
           WHERE EXISTS (SELECT FROM ${bus.table(name)} WHERE "MediaID" = m.id AND ${workCondition(bus)})`,
        values: [mediaIds],
      });
      const hidden = troubles.filter(({ cause }) => cause === 'hidden').map(({ queue }) => queue);
      return {
        ...unread,
        work,
        hidden: isHidden ? [bus.statusQueue, ...hidden] : hidden,
        unreadable: [
          ...troubles.flatMap(({ queue, cause, reason }) =>
            cause === 'hidden' ? [] : { queue, reason },
          ),
          ...(await unsentStarts(sql, mediaIds)),
        ],
      };
    },
    { snapshot: true, timeoutMs: 120_000 },
  );
}
