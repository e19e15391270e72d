import { readPlan, type Sql } from '#bus';
import { advanceRerun, lockAudit } from '#catalog';
import type { Context } from '../../context/index.js';

/** The task gives way after this long, so that it ends soon after the leader's term does. */
const TURN_MS = 5000;

/** A load that is being finished anyway is left to its audit, which sends nothing more. */
async function findRerunning(sql: Sql): Promise<string[]> {
  const { rows } = await sql.query<{ id: string }>(
    `SELECT id FROM les.media m WHERE state IN ('loading', 'stalled') AND record->>'finishingBy' IS NULL
       AND (SELECT body->'rerun' FROM les.plan WHERE media_id = m.id) IS NOT NULL`,
  );
  return rows.map(({ id }) => id);
}

/** Takes each rerun forward by turns, a short transaction at a time. */
export async function feedReruns({ bus }: Context): Promise<void> {
  const until = performance.now() + TURN_MS;
  for (let more = true; more && performance.now() < until;) {
    more = false;
    for (const mediaId of await findRerunning(bus.db)) {
      const goesOn = await bus.db.transaction(async (sql) => {
        await lockAudit(sql, mediaId);
        const plan = await readPlan(sql, mediaId);
        return plan !== undefined && advanceRerun(bus, sql, { mediaId, plan, maySend: true });
      });
      more ||= goesOn;
    }
  }
}
