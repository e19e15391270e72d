import type { Sql } from '#bus';

export interface Standing {
  state: string;
  /** Null for a load that Les did not start. */
  routeId: number | null;
  /** A rerun has been asked for, and the leader is yet to reopen the media. */
  reopening: boolean;
}

/** One statement, so that it sees either the unread notice or what the leader made of it. */
export async function readStanding(sql: Sql, mediaId: string): Promise<Standing | undefined> {
  const { rows } = await sql.query<Standing>(
    `SELECT state, (record->>'routeId')::float8 AS "routeId",
            EXISTS (SELECT FROM les.notice WHERE media_id = $1
                    AND (body->>'type' = 'reopen' OR body->'rerun' IS NOT NULL)) AS reopening
     FROM les.media WHERE id = $1 AND state NOT IN ('unseen', 'deleted')`,
    [mediaId],
  );
  return rows[0];
}
