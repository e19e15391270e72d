import type { Sql } from '#bus';
import type { Group } from '#contract';

export async function readGroups(sql: Sql, name?: string): Promise<Group[]> {
  const { rows } = await sql.query<Group>(
    `SELECT name, ARRAY(SELECT user_name FROM les.access_member WHERE group_name = g.name ORDER BY 1) AS members
     FROM les.access_group g WHERE $1::text IS NULL OR name = $1`,
    [name],
  );
  return rows;
}

/** False if the name is taken. */
export async function insertGroup(sql: Sql, name: string): Promise<boolean> {
  const insert = 'INSERT INTO les.access_group VALUES ($1) ON CONFLICT DO NOTHING';
  return (await sql.query(insert, [name])).rowCount > 0;
}

export async function deleteGroup(sql: Sql, name: string): Promise<void> {
  await sql.query('DELETE FROM les.access_group WHERE name = $1', [name]);
}

export async function addMembers(sql: Sql, users: string[], groups: string[]): Promise<void> {
  await sql.query(
    `INSERT INTO les.access_member SELECT * FROM unnest($1::text[]) u, unnest($2::text[]) g
     ON CONFLICT DO NOTHING`,
    [users, groups],
  );
}

/** From one group, or from all. */
export async function removeMembers(sql: Sql, users: string[], group?: string): Promise<void> {
  await sql.query(
    'DELETE FROM les.access_member WHERE user_name = ANY($1) AND ($2::text IS NULL OR group_name = $2)',
    [users, group],
  );
}
