import type { Sql } from '#bus';

const LEASE = `interval '1 minute'`;
const RETIRING_LOCK = `hashtext('les retiring')`;

export async function registerDepot(sql: Sql, id: string, path: string): Promise<void> {
  await sql.query(
    `INSERT INTO les.depot (id, path, open_until) VALUES ($1, $2, now() + ${LEASE})`,
    [id, path],
  );
}

/** Gives the depots whose leases had not yet run out. */
export async function renewLeases(sql: Sql, ids: string[]): Promise<string[]> {
  const { rows } = await sql.query<{ id: string }>(
    `UPDATE les.depot SET open_until = now() + ${LEASE}
     WHERE id = ANY($1::uuid[]) AND open_until > now() RETURNING id`,
    [ids],
  );
  return rows.map((row) => row.id);
}

export async function endLeases(sql: Sql, ids: string[]): Promise<void> {
  await sql.query(
    'UPDATE les.depot SET open_until = least(open_until, now()) WHERE id = ANY($1::uuid[])',
    [ids],
  );
}

/**
 * Keeps depots from being retired until the transaction ends, and gives the paths of those that
 * are not retired already. Whatever makes a new reference to a depot must hold it first.
 */
export async function holdDepots(sql: Sql, ids: Iterable<string>): Promise<Map<string, string>> {
  const { rows } = await sql.query<{ id: string; path: string }>(
    `SELECT id, path FROM les.depot WHERE id = ANY($1::uuid[]) AND NOT retired
     ORDER BY id FOR SHARE`,
    [[...new Set(ids)]],
  );
  return new Map(rows.map((row) => [row.id, row.path]));
}

/** Keeps every depot from being retired until the transaction ends. One caller has it at a time. */
export async function holdOffRetiring(sql: Sql): Promise<void> {
  await sql.query(`SELECT pg_advisory_xact_lock(${RETIRING_LOCK})`);
}

/**
 * Marks a depot as retired, unless it is being written or backed up, or anything refers to it. Call it in a
 * transaction, and touch the file only after that commits. `namedByMessage` must look at every
 * queue and the dead letters in one statement. It is asked under the depot's lock, when no load
 * can add a message that names the depot.
 */
export async function retireDepot(
  sql: Sql,
  id: string,
  namedByMessage: () => Promise<boolean>,
): Promise<boolean> {
  const closed = await sql.query(
    `SELECT FROM les.depot
     WHERE id = $1 AND open_until <= now() AND pg_try_advisory_xact_lock_shared(${RETIRING_LOCK}) FOR UPDATE`,
    [id],
  );
  if (closed.rowCount === 0) return false;
  const used = await sql.query('SELECT FROM les.content WHERE depot_id = $1 LIMIT 1', [id]);
  if (used.rowCount > 0 || (await namedByMessage())) return false;
  await sql.query('UPDATE les.depot SET retired = true WHERE id = $1', [id]);
  return true;
}

/** The path of the depot that was made last, if there is one. */
export async function newestDepotPath(sql: Sql): Promise<string | undefined> {
  const { rows } = await sql.query<{ path: string }>(
    'SELECT path FROM les.depot ORDER BY created_at DESC LIMIT 1',
  );
  return rows[0]?.path;
}
