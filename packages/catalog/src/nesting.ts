import type { Sql } from '#bus';

export interface Nesting {
  path: string;
  depth: number;
  outermostId: string;
  outermostSize: number;
  /** What archives nested in the outermost one have expanded to so far. */
  nestedBytes: number;
}

/** Undefined for a file that someone else loaded, which the catalog does not have. */
export async function findNesting(sql: Sql, fileId: string): Promise<Nesting | undefined> {
  const { rows } = await sql.query<Omit<Nesting, 'outermostId'> & { id: string; parent: string }>(
    'SELECT id, parent_id AS parent, path, depth, size::float8 AS "outermostSize" FROM les.file WHERE id = $1',
    [fileId],
  );
  const file = rows[0];
  if (!file) return undefined;
  const alone = { ...file, outermostId: file.id, nestedBytes: 0 };
  if (file.depth === 0) return alone;
  const outermost = await sql.query<Nesting>(
    `WITH RECURSIVE up AS (
       SELECT id, media_id, parent_id, depth, size, 0 AS steps FROM les.file WHERE id = $1
       UNION ALL
       SELECT f.id, f.media_id, f.parent_id, f.depth, f.size, up.steps + 1
       FROM up JOIN les.file f ON f.id = up.parent_id WHERE up.depth > 0
     )
     SELECT up.id AS "outermostId", up.size::float8 AS "outermostSize",
            coalesce(e.bytes, 0)::float8 AS "nestedBytes"
     FROM up LEFT JOIN les.expansion e ON (e.media_id, e.file_id) = (up.media_id, up.id)
     ORDER BY up.steps DESC LIMIT 1`,
    [fileId],
  );
  return { ...alone, ...outermost.rows[0] };
}

/** What a file's children hold, with so much more for each. */
export async function childBytes(sql: Sql, fileId: string, perChild: number): Promise<number> {
  const { rows } = await sql.query<{ bytes: number }>(
    'SELECT coalesce(sum(size + $2), 0)::float8 AS bytes FROM les.file WHERE parent_id = $1',
    [fileId, perChild],
  );
  return rows[0]!.bytes;
}

export async function addNestedBytes(
  sql: Sql,
  entries: { item: { mediaId: string; fileId: string; bytes: number } }[],
): Promise<void> {
  await sql.query(
    `INSERT INTO les.expansion AS e (media_id, file_id, bytes)
     SELECT "mediaId", "fileId", sum(bytes)
     FROM json_to_recordset($1) AS n ("mediaId" uuid, "fileId" uuid, bytes bigint)
     GROUP BY 1, 2 ORDER BY 1, 2
     ON CONFLICT (media_id, file_id) DO UPDATE SET bytes = e.bytes + excluded.bytes`,
    [JSON.stringify(entries.map((entry) => entry.item))],
  );
}
