import type { Sql } from '#bus';
import type { Role, User } from '#contract';
import { iso } from '../paging.js';

export async function readUsers(sql: Sql, name?: string): Promise<User[]> {
  const { rows } = await sql.query<User>(
    `SELECT name, role, disabled, password_hash IS NOT NULL AS "hasPassword",
            ARRAY(SELECT group_name FROM les.access_member WHERE user_name = u.name ORDER BY 1) AS groups,
            ${iso('created_at')} AS "createdAt", ${iso('last_sign_in_at')} AS "lastSignInAt"
     FROM les.access_user u WHERE $1::text IS NULL OR name = $1`,
    [name],
  );
  return rows;
}

/** False if the name is taken. */
export async function insertUser(sql: Sql, name: string, role: Role): Promise<boolean> {
  const { rowCount } = await sql.query(
    'INSERT INTO les.access_user (name, role) VALUES ($1, $2) ON CONFLICT DO NOTHING',
    [name, role],
  );
  return rowCount > 0;
}

export interface UserChange {
  role?: Role;
  disabled?: boolean;
  /** Null takes the password away. */
  passwordHash?: string | null;
}

export async function updateUser(sql: Sql, name: string, change: UserChange): Promise<void> {
  await sql.query(
    `UPDATE les.access_user SET role = coalesce($2, role), disabled = coalesce($3, disabled),
            password_hash = CASE WHEN $4 THEN $5 ELSE password_hash END
     WHERE name = $1`,
    [name, change.role, change.disabled, change.passwordHash !== undefined, change.passwordHash],
  );
}

export async function deleteUser(sql: Sql, name: string): Promise<void> {
  await sql.query('DELETE FROM les.access_user WHERE name = $1', [name]);
}

/** Null for someone who cannot sign in: unknown, disabled, or without a password. */
export async function readPasswordHash(sql: Sql, name: string): Promise<string | null> {
  const { rows } = await sql.query<{ hash: string | null }>(
    'SELECT password_hash AS hash FROM les.access_user WHERE name = $1 AND NOT disabled',
    [name],
  );
  return rows[0]?.hash ?? null;
}

export async function noteSignIn(sql: Sql, name: string): Promise<void> {
  await sql.query('UPDATE les.access_user SET last_sign_in_at = now() WHERE name = $1', [name]);
}
