import type { Sql } from '#bus';

export interface TimedOut {
  name: string;
  count: number;
  /** Of up to five. */
  pids: string[];
}

export async function timedOutByName(sql: Sql): Promise<TimedOut[]> {
  const { rows } = await sql.query<TimedOut>(
    `SELECT record->>'name' AS name, count(*)::float8, (array_agg(pid::text ORDER BY pid))[1:5] AS pids
     FROM les.process WHERE state = 'timed-out' GROUP BY 1 ORDER BY 2 DESC, 1`,
  );
  return rows;
}

export interface Stalled {
  code: string;
  queue: string | null;
  count: number;
  /** Of up to five, the newest first. */
  names: string[];
  /** These two are of the newest. */
  mediaId: string;
  text: string;
}

export async function stalledByCause(sql: Sql): Promise<Stalled[]> {
  const { rows } = await sql.query<Stalled>(
    `SELECT coalesce(why->>'code', 'unknown') AS code, why->>'queue' AS queue, count(*)::float8,
            (array_agg(name))[1:5] AS names, (array_agg(id))[1] AS "mediaId",
            (array_agg(coalesce(why->>'text', '')))[1] AS text
     FROM (SELECT id, name, record->'diagnosis' AS why FROM les.media WHERE state = 'stalled'
           ORDER BY started_at DESC, id) media
     GROUP BY 1, 2 ORDER BY 3 DESC, 1, 2`,
  );
  return rows;
}

export interface SetAside {
  queue: string;
  count: number;
  /** Of the newest. */
  reason: string;
}

export async function deadLettersByQueue(sql: Sql): Promise<SetAside[]> {
  const { rows } = await sql.query<SetAside>(
    `SELECT queue, count, (SELECT left(reason, 500) FROM les.dead_letter d WHERE d.queue = q.queue
                           ORDER BY id DESC LIMIT 1) AS reason
     FROM (SELECT queue, count(*)::float8 FROM les.dead_letter GROUP BY 1) q ORDER BY 2 DESC, 1`,
  );
  return rows;
}

export async function mediaNames(sql: Sql, ids: string[]): Promise<Map<string, string>> {
  const text = 'SELECT id, name FROM les.media WHERE id = ANY($1)';
  const { rows } = await sql.query<{ id: string; name: string }>(text, [ids]);
  return new Map(rows.map(({ id, name }) => [id, name]));
}
