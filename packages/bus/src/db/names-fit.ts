// A character that the database's encoding lacks is stored as an escape, so a name may be longer there.
import type { Sql } from './database.js';

const TABLE_NAME_BYTES = 63;
/** A status row holds this much of its sender's name. */
const SIGNATURE_LENGTH = 32;

async function holds(sql: Sql, condition: string, name: string): Promise<boolean> {
  if (Buffer.byteLength(name) === name.length) return true;
  return (await sql.query(`SELECT WHERE ${condition}`, [name])).rowCount > 0;
}

export function fitsAsTableName(sql: Sql, name: string): Promise<boolean> {
  return holds(sql, `octet_length($1::text) <= ${TABLE_NAME_BYTES}`, name);
}

/** Throws for an ETL whose every status row the database would refuse. */
export async function checkSignatureFits(sql: Sql, etl: string): Promise<void> {
  const { read } = new TextEncoder().encodeInto(etl.trim(), new Uint8Array(SIGNATURE_LENGTH));
  if (await holds(sql, `length($1::text) <= ${SIGNATURE_LENGTH}`, etl.trim().slice(0, read)))
    return;
  throw new Error(`In this database's encoding, "${etl}" is too long for an ETL's name`);
}
