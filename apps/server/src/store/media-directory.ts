/** Looks up media and investigations. The `les` command hands this module to the ETLs that need it. */
import { hasTable, type Sql } from '#bus';

interface Named {
  id: string;
  name: string | null;
}

/** An ETL may ask before any server has made the tables. */
async function askServerTables<Row>(sql: Sql, text: string, values: unknown[]): Promise<Row[]> {
  return (await hasTable(sql, 'les.media')) ? (await sql.query<Row>(text, values)).rows : [];
}

/** Up to five media that have this GUID, this name, or a GUID that starts with these 8 or more characters. */
export function findMediaNamed(sql: Sql, wanted: string): Promise<Named[]> {
  return askServerTables(
    sql,
    `SELECT id, name FROM les.media WHERE state <> 'deleted'
       AND (name = $1 OR (length($1) >= 8 AND starts_with(id::text, lower($1)))) LIMIT 5`,
    [wanted],
  );
}

/** Those that have this GUID or this name. */
export function findInvestigations(sql: Sql, wanted: string): Promise<Named[]> {
  return askServerTables(
    sql,
    'SELECT id, name FROM les.investigation WHERE name = $1 OR id::text = lower($1) LIMIT 5',
    [wanted],
  );
}

export async function mediaIn(sql: Sql, investigationId: string): Promise<string[]> {
  const media = await askServerTables<Named>(
    sql,
    "SELECT id FROM les.media WHERE investigation_id = $1 AND state <> 'deleted' ORDER BY id",
    [investigationId],
  );
  return media.map(({ id }) => id);
}

export async function namesOf(
  sql: Sql,
  { mediaId, investigationId }: { mediaId?: string | null; investigationId?: string | null },
): Promise<[media: string | null, investigation: string | null]> {
  const [names] = await askServerTables<Record<'media' | 'investigation', string | null>>(
    sql,
    `SELECT (SELECT name FROM les.media WHERE id = $1) AS media,
            (SELECT name FROM les.investigation WHERE id = $2) AS investigation`,
    [mediaId, investigationId],
  );
  return [names?.media ?? null, names?.investigation ?? null];
}
