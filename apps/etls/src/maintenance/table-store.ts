import { type Bus, describeQueues, listQueues, type Sql, isMissingTable } from '#bus';

const VACUUM_TIMEOUT_MS = 24 * 3_600_000;

export interface Table {
  /** Quoted for SQL. */
  name: string;
  bytes: number;
  /** PostgreSQL passes over another role's table with only a warning. */
  ours: boolean;
}

/** Les's own tables, and the queues that are not locked. */
export async function listTables(bus: Bus, sql: Sql): Promise<Table[]> {
  const queues = await describeQueues(bus, sql, await listQueues(bus, sql));
  const { rows } = await sql.query<Table>(
    `SELECT format('%I.%I', n.nspname, c.relname) AS name,
            coalesce(pg_total_relation_size(c.oid), 0)::float8 AS bytes,
            pg_has_role(c.relowner, 'USAGE') OR pg_has_role(d.datdba, 'USAGE') AS ours
     FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     JOIN pg_database d ON d.datname = current_database()
     WHERE c.relkind IN ('r', 'p') AND (n.nspname = 'les' OR (n.nspname = $1 AND c.relname = ANY($2)))
     ORDER BY 1`,
    [bus.schema, queues.filter(({ contested }) => !contested).map(({ name }) => name)],
  );
  return rows;
}

/** Never FULL, which would lock the table against every load. False if it was dropped meanwhile. */
export async function vacuum(bus: Bus, { name }: Table): Promise<boolean> {
  try {
    await bus.db.within(VACUUM_TIMEOUT_MS).query(`VACUUM (ANALYZE) ${name}`);
    return true;
  } catch (error) {
    if (isMissingTable(error)) return false;
    throw error;
  }
}
