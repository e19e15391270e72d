import type { Sql } from '#bus';

interface Use {
  /** How many the database allows. */
  connections: number;
  /** Live ETL processes that someone else started. */
  unsupervised: number;
  /** The ETL_IDs that hold work. */
  busy: string[];
}

export async function readUse(sql: Sql): Promise<Use> {
  const { rows } = await sql.query<Use>(
    `SELECT current_setting('max_connections')::integer AS connections,
            (SELECT count(*)::integer FROM les.worker w JOIN les.process p USING (etl_id, pid)
             WHERE w.supervisor IS NULL AND w.exited_at IS NULL AND p.state IN ('busy', 'idle'))
              AS unsupervised,
            ARRAY(SELECT etl_id::text FROM les.claim) AS busy`,
  );
  return rows[0]!;
}
