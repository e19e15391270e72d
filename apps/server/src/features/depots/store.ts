import type { Sql } from '#bus';

export interface Folder {
  path: string;
  /** Its newest depot. A machine that lacks this file has some other folder at that path. */
  depot?: string;
}

const MOST_FOLDERS = 20;

/** The folders that got a depot in the week up to the newest one, and the database's time. */
export async function foldersInUse(sql: Sql): Promise<{ now: Date; folders: Folder[] }> {
  const { rows } = await sql.query<{ now: Date; catalog: boolean }>(
    `SELECT now(), to_regclass('les.depot') IS NOT NULL AS catalog`,
  );
  const { now, catalog } = rows[0]!;
  if (!catalog) return { now, folders: [] };
  const { rows: folders } = await sql.query<Folder>(
    String.raw`SELECT regexp_replace(path, '(.)[/\\][^/\\]*$', '\1') AS path,
            (array_agg(path ORDER BY created_at DESC))[1] AS depot
     FROM les.depot
     WHERE NOT retired AND created_at > (SELECT max(created_at) FROM les.depot) - interval '7 days'
     GROUP BY 1 ORDER BY max(created_at) DESC LIMIT ${MOST_FOLDERS}`,
  );
  return { now, folders };
}
