import { v7 as uuidv7 } from 'uuid';
import type { Sql } from '#bus';
import type { Dump, Page } from '#contract';
import type { State } from '#monitor';
import type { NodeState } from '../../context/index.js';
import { iso, pageOf, readCursor } from '../../store/index.js';

const DUMPS_KEPT = 50;
/** Of each list, newest or most urgent first, so that a dump stays a file that a person can open. */
const ROWS_EACH = 10_000;

/** Saves what Les knows. Call it after the step's changes, so that the dump holds them too. */
export async function saveDump(sql: Sql, state: State, node: NodeState): Promise<void> {
  const list = (select: string): string =>
    `(SELECT coalesce(json_agg(r), '[]') FROM (${select} LIMIT ${ROWS_EACH}) r)`;
  const { settings, clock, verbose, site } = state;
  await sql.query(
    `INSERT INTO les.dump (id, body) SELECT $1, json_build_object(
       'createdAt', ${iso('now()')}, 'les', $2::json,
       'media', ${list(`SELECT id, name, path, record, backlog FROM les.media WHERE state <> 'deleted'
                        ORDER BY state LIKE 'complete%', started_at DESC`)},
       'tallies', ${list(`SELECT media_id AS "mediaId", etl_id AS "etlId", pid, name, stage, sent::text,
                                 received::text FROM les.tally ORDER BY last_at DESC`)},
       'etls', ${list(`SELECT etl_id AS "etlId", pid, record FROM les.process ORDER BY state = 'gone'`)},
       'claims', ${list(`SELECT queue, etl_id AS "etlId", pid, cardinality(item_ids) AS messages,
                                media_ids AS "mediaIds", subject, claimed_at AS "claimedAt" FROM les.claim`)},
       'deadLetters', ${list(`SELECT id, queue, reason, media_id AS "mediaId", etl, tries
                              FROM les.dead_letter ORDER BY id DESC`)},
       'queues', (SELECT value FROM les.setting WHERE name = 'queues'))::text`,
    [
      uuidv7(),
      JSON.stringify({
        node: node.name,
        version: node.version,
        settings,
        listenedMs: clock,
        verbose,
        ...site,
      }),
    ],
  );
  await sql.query(
    `DELETE FROM les.dump WHERE id IN (SELECT id FROM les.dump ORDER BY id DESC OFFSET ${DUMPS_KEPT})`,
  );
}

export async function listDumps(
  sql: Sql,
  { limit, cursor }: { limit: number; cursor?: string },
): Promise<Page<Dump>> {
  const { rows } = await sql.query<Dump>(
    `SELECT id, ${iso('created_at')} AS "createdAt", octet_length(body) AS bytes FROM les.dump
     WHERE $2::uuid IS NULL OR id < $2 ORDER BY id DESC LIMIT $1`,
    [limit + 1, ...readCursor(cursor, 1)],
  );
  return pageOf(rows, limit, ({ id }) => [id]);
}

export async function readDump(sql: Sql, id: string): Promise<string | undefined> {
  const { rows } = await sql.query<{ body: string }>('SELECT body FROM les.dump WHERE id = $1', [
    id,
  ]);
  return rows[0]?.body;
}
