import type { Database } from '#bus';
import { recordAudit } from '../../store/audit/record.js';

const CHUNK = 10_000;

export interface Retention {
  keepMs: number;
  /** Of the entries that changed nothing. Each actor has their own, so a flood pushes out only the flooder's. */
  talliesEach: number;
}

/** Removes one chunk, and records that it did. Returns how many entries went. */
export function pruneAudit(db: Database, { keepMs, talliesEach }: Retention): Promise<number> {
  return db.transaction(async (sql) => {
    const old = await sql.query(
      `DELETE FROM les.audit WHERE id = ANY(ARRAY(
         SELECT id FROM les.audit WHERE at < now() - $1::float8 * interval '1 millisecond' LIMIT ${CHUNK}))`,
      [keepMs],
    );
    const surplus = await sql.query(
      `DELETE FROM les.audit WHERE id = ANY(ARRAY(
         SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY actor ORDER BY id DESC) AS newer
                         FROM les.audit WHERE sameness IS NOT NULL) r
         WHERE newer > $1 ORDER BY id LIMIT ${CHUNK}))`,
      [talliesEach],
    );
    const target = { tooOld: old.rowCount, tooMany: surplus.rowCount };
    const removed = target.tooOld + target.tooMany;
    if (removed > 0)
      await recordAudit(sql, { actor: 'Les', action: 'audit.prune', target, outcome: 'done' });
    return removed;
  });
}
