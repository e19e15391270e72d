import { storable, type Sql } from '#bus';
import type { Summary } from '#contract';
import type { SortedEffects } from '../../context/index.js';
import { iso } from '../../store/index.js';

const KEPT = 100_000;

type Timeouts = NonNullable<Summary['timeouts']>;

export async function recordTimeouts(sql: Sql, timedOut: SortedEffects['timedOut']): Promise<void> {
  if (timedOut.length === 0) return;
  await sql.query(
    'INSERT INTO les.timeout (etl, pid, media_id) SELECT * FROM unnest($1::text[], $2::bigint[], $3::uuid[])',
    [
      timedOut.map(({ name }) => storable(name, 200)),
      timedOut.map(({ pid }) => pid),
      timedOut.map(({ mediaId }) => mediaId),
    ],
  );
}

export async function readTimeouts(sql: Sql, since: string, limit: number): Promise<Timeouts> {
  const { rows } = await sql.query<Timeouts['items'][number] & { total: number }>(
    `SELECT ${iso('t.at')} AS at, etl, pid::float8, m.id AS "mediaId", m.name AS "mediaName",
            (SELECT count(*)::float8 FROM les.timeout WHERE at >= $1) AS total
     FROM les.timeout t LEFT JOIN les.media m ON m.id = t.media_id AND m.state NOT IN ('unseen', 'deleted')
     WHERE t.at >= $1 ORDER BY t.id DESC LIMIT $2`,
    [since, limit],
  );
  return { count: rows[0]?.total ?? 0, items: rows.map(({ total: _total, ...item }) => item) };
}

export async function pruneTimeouts(sql: Sql): Promise<void> {
  await sql.query(
    `DELETE FROM les.timeout WHERE id <= (SELECT max(id) FROM les.timeout) - ${KEPT}`,
  );
}
