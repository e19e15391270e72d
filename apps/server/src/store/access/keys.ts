import { v7 as uuidv7 } from 'uuid';
import type { Sql } from '#bus';
import type { ApiToken } from '#contract';
import { iso } from '../paging.js';

export type KeyKind = 'token' | 'cookie';

export interface Key {
  kind: KeyKind;
  digest: string;
  /** Null for the administrator. */
  user: string | null;
  name: string | null;
  /** Null for one that never expires. */
  lifeMs: number | null;
}

const SIGN_INS_EACH = 20;
const TOKEN = `id, name, user_name AS "user", ${iso('created_at')} AS "createdAt",
  ${iso('expires_at')} AS "expiresAt", ${iso('last_used_at')} AS "lastUsedAt"`;

export async function readKeys(sql: Sql): Promise<Key[]> {
  const { rows } = await sql.query<Key>(
    `SELECT kind, digest, user_name AS "user", name,
            extract(epoch FROM expires_at - now())::float8 * 1000 AS "lifeMs"
     FROM les.access_key WHERE kind <> 'link' AND (expires_at IS NULL OR expires_at > now())`,
  );
  return rows;
}

export async function insertKey(sql: Sql, key: Key): Promise<ApiToken> {
  const { rows } = await sql.query<ApiToken>(
    `INSERT INTO les.access_key (id, kind, digest, user_name, name, expires_at)
     VALUES ($1, $2, $3, $4, $5, now() + $6::float8 * interval '1 millisecond') RETURNING ${TOKEN}`,
    [uuidv7(), key.kind, key.digest, key.user, key.name, key.lifeMs],
  );
  return rows[0]!;
}

export async function readTokens(sql: Sql): Promise<ApiToken[]> {
  return (await sql.query<ApiToken>(`SELECT ${TOKEN} FROM les.access_key WHERE kind = 'token'`))
    .rows;
}

export async function deleteToken(sql: Sql, id: string): Promise<ApiToken | undefined> {
  const { rows } = await sql.query<ApiToken>(
    `DELETE FROM les.access_key WHERE id = $1 AND kind = 'token' RETURNING ${TOKEN}`,
    [id],
  );
  return rows[0];
}

export async function noteUse(sql: Sql, digests: string[]): Promise<void> {
  await sql.query('UPDATE les.access_key SET last_used_at = now() WHERE digest = ANY($1)', [
    digests,
  ]);
}

export async function endSignIn(sql: Sql, digest: string): Promise<void> {
  await sql.query("DELETE FROM les.access_key WHERE kind = 'cookie' AND digest = $1", [digest]);
}

export async function endSignIns(sql: Sql, user: string, exceptDigest = ''): Promise<void> {
  await sql.query(
    "DELETE FROM les.access_key WHERE kind = 'cookie' AND user_name = $1 AND digest <> $2",
    [user, exceptDigest],
  );
}

export async function endOldSignIns(sql: Sql, user: string | null): Promise<void> {
  await sql.query(
    `DELETE FROM les.access_key WHERE kind = 'cookie' AND (expires_at < now() OR id IN (
       SELECT id FROM les.access_key WHERE kind = 'cookie' AND user_name IS NOT DISTINCT FROM $1
       ORDER BY created_at DESC OFFSET ${SIGN_INS_EACH}))`,
    [user],
  );
}
