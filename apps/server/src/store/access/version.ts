import type { Sql } from '#bus';

export interface Version {
  version: string;
  site: string;
}

export async function readVersion(sql: Sql): Promise<Version> {
  return (await sql.query<Version>('SELECT version, site FROM les.access')).rows[0]!;
}

/** Its lock also makes changes take turns, so that what one has checked stays true until it commits. */
export async function raiseVersion(sql: Sql): Promise<void> {
  await sql.query('UPDATE les.access SET version = version + 1');
}
