import type { Sql } from '#bus';

/** An empty part stands for any. The name is a digest, since people type passwords there. */
export interface Counter {
  address: string;
  userDigest: string;
}

/** Counts one attempt. A count starts again once its window has passed. */
export async function countAttempt(
  sql: Sql,
  { address, userDigest }: Counter,
  windowSeconds: number,
): Promise<{ count: number; secondsLeft: number }> {
  const { rows } = await sql.query<{ count: number; secondsLeft: number }>(
    `INSERT INTO les.access_attempt AS a VALUES ($1, $2, 1, now() + make_interval(secs => $3))
     ON CONFLICT (user_digest, address) DO UPDATE SET
       count = CASE WHEN a.until < now() THEN 1 ELSE a.count + 1 END,
       until = CASE WHEN a.until < now() THEN excluded.until ELSE a.until END
     RETURNING count, ceil(extract(epoch FROM until - now()))::integer AS "secondsLeft"`,
    [address, userDigest, windowSeconds],
  );
  return rows[0]!;
}

export async function uncountAttempt(sql: Sql, { address, userDigest }: Counter): Promise<void> {
  await sql.query(
    'UPDATE les.access_attempt SET count = count - 1 WHERE address = $1 AND user_digest = $2 AND count > 0',
    [address, userDigest],
  );
}

/** From one address, or from all. */
export async function forgetAttempts(
  sql: Sql,
  userDigest: string,
  address?: string,
): Promise<void> {
  await sql.query(
    'DELETE FROM les.access_attempt WHERE user_digest = $1 AND ($2::text IS NULL OR address = $2)',
    [userDigest, address],
  );
}

export async function pruneAttempts(sql: Sql): Promise<void> {
  await sql.query('DELETE FROM les.access_attempt WHERE until < now()');
}
