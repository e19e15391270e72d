import { createHash } from 'node:crypto';
import type { Sql } from '#bus';
import { cleanTarget, cleanText, type AuditRecord } from './entry.js';

/** Room for the 1,000 ids that one action may name. What was refused is kept more briefly. */
const TARGET_LENGTH = { allowed: 50_000, refused: 2000 };

export function columnsOf(record: AuditRecord): unknown[] {
  const { actor, via, action, target, outcome, detail, address } = record;
  return [
    cleanText(actor, 200),
    via && cleanText(via, 200),
    cleanText(action, 200),
    cleanTarget(target, outcome === 'refused' ? TARGET_LENGTH.refused : TARGET_LENGTH.allowed),
    outcome,
    detail && cleanText(detail, 1000),
    address && cleanText(address, 100),
  ];
}

const COLUMNS = 'actor, via, action, target, outcome, detail, address';

/** A statement that changes the log returns this. Without it the chain takes the change for tampering. */
export const CHAINED = "set_config('les.audit', 'chain', true)";

/** For what Les does by itself. Routes and socket events are recorded without being asked. */
export async function recordAudit(sql: Sql, record: AuditRecord): Promise<string> {
  const { rows } = await sql.query<{ id: string }>(
    `INSERT INTO les.audit (${COLUMNS}) VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING id, ${CHAINED}`,
    columnsOf(record),
  );
  return rows[0]!.id;
}

export async function finishRecord(sql: Sql, id: string, record: AuditRecord): Promise<void> {
  await sql.query(
    `UPDATE les.audit SET (${COLUMNS}) = ($1, $2, $3, $4, $5, $6, $7) WHERE id = $8 RETURNING ${CHAINED}`,
    [...columnsOf(record), id],
  );
}

/** Adds to the entry for the same thing in the same minute, if there is one. Gives its count. */
export async function tallyRecord(sql: Sql, columns: unknown[], times: number): Promise<number> {
  const { rows } = await sql.query<{ times: number }>(
    `INSERT INTO les.audit AS a (${COLUMNS}, times, sameness)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, floor(extract(epoch FROM now()) / 60) || $9::text)
     ON CONFLICT (sameness) WHERE sameness IS NOT NULL DO UPDATE SET times = a.times + excluded.times
     RETURNING times, ${CHAINED}`,
    [...columns, times, createHash('sha256').update(JSON.stringify(columns)).digest('base64url')],
  );
  return rows[0]!.times;
}
