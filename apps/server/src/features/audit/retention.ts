import type { Database } from '#bus';
import { CHAINED, recordAudit } from '../../store/audit/record.js';

/** Every other writer waits while a chunk's removal is chained. */
const CHUNK = 1000;

export interface Retention {
  keepMs: number;
  /** Of the entries that changed nothing. Each actor has their own, so a flood pushes out only the flooder's. */
  talliesEach: number;
}

/**
 * Removes one chunk, oldest first, and records that it did. Returns how many entries went. An entry
 * that was tampered with stays, as evidence.
 */
export function pruneAudit(db: Database, { keepMs, talliesEach }: Retention): Promise<number> {
  return db.transaction(async (sql) => {
    // This is slow, so it comes before the first removal locks the chain.
    const { rows } = await sql.query<{ id: string }>(
      `SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY actor ORDER BY id DESC) AS newer
                       FROM les.audit WHERE sameness IS NOT NULL) r
       WHERE newer > $1 ORDER BY id LIMIT ${CHUNK}`,
      [talliesEach],
    );
    const old = await sql.query(
      `DELETE FROM les.audit WHERE id = ANY(ARRAY(
         SELECT id FROM les.audit a WHERE at < now() - $1::float8 * interval '1 millisecond'
           AND les.audit_intact(a) ORDER BY at LIMIT ${CHUNK}))
       RETURNING ${CHAINED}`,
      [keepMs],
    );
    const surplus = await sql.query(
      `DELETE FROM les.audit a WHERE id = ANY($1) AND les.audit_intact(a) RETURNING ${CHAINED}`,
      [rows.map(({ id }) => id)],
    );
    const target = {
      tooOld: old.rowCount,
      tooMany: surplus.rowCount,
      keepDays: keepMs / 86_400_000,
    };
    const removed = target.tooOld + target.tooMany;
    if (removed > 0)
      await recordAudit(sql, { actor: 'Les', action: 'audit.prune', target, outcome: 'done' });
    return removed;
  });
}
