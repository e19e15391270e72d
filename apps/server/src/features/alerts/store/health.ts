import type { Sql } from '#bus';
import type { Alert } from '#contract';
import { iso, SILENCED_UNTIL } from '../../../store/index.js';
import { UNANNOUNCED } from './alerts.js';
import { ANY_STEADY, OUTAGE_STEADY_MS } from './flaps.js';

/** All that a node needs to know, should this be its last answer from the database. */
export interface Health {
  now: string;
  leader: string | null;
  /** Changes with every step that a leader commits. */
  steppedAt: string;
  noLeaderIsOpen: boolean;
  anythingUnannounced: boolean;
  outageId: string;
  outageSilencedUntil: string | null;
  /** While outages flap, the webhooks hear only of one that lasts this long. */
  outageSteadyMs: number | null;
}

export async function readHealth(sql: Sql): Promise<Health> {
  const { rows } = await sql.query<Health>(
    `SELECT ${iso('now()')} AS now, node AS leader, clock_at::text AS "steppedAt",
            EXISTS (SELECT FROM les.alert WHERE kind = 'no-leader' AND cleared_at IS NULL) AS "noLeaderIsOpen",
            EXISTS (SELECT FROM les.alert a WHERE ${UNANNOUNCED}) OR ${ANY_STEADY} AS "anythingUnannounced",
            ${OUTAGE_STEADY_MS} AS "outageSteadyMs",
            (SELECT alert_id FROM les.next_outage) AS "outageId",
            (SELECT ${iso(SILENCED_UNTIL)} FROM (VALUES ('database-unreachable', '')) a (kind, subject))
              AS "outageSilencedUntil"
     FROM les.lease`,
  );
  return rows[0]!;
}

export async function clearNoLeaderIfLed(sql: Sql): Promise<void> {
  await sql.query(
    `UPDATE les.alert SET cleared_at = now()
     WHERE kind = 'no-leader' AND cleared_at IS NULL AND raised_at < (SELECT clock_at FROM les.lease)`,
  );
}

/** Keeps an outage that has ended. Of the nodes that saw it, the first to come back does. */
export async function saveOutage(
  sql: Sql,
  alert: Alert,
  told: 'nothing' | 'raised' | 'all',
): Promise<void> {
  const { id, kind, subject, severity, title, detail, raisedAt } = alert;
  await sql.query(
    `WITH next AS (UPDATE les.next_outage SET alert_id = gen_random_uuid() WHERE alert_id = $1)
     INSERT INTO les.alert (id, kind, subject, severity, title, detail, count, raised_at, cleared_at, told)
     VALUES ($1, $2, $3, $4, $5, $6, 1, least($7, now()), now(), $8) ON CONFLICT (id) DO NOTHING`,
    [id, kind, subject, severity, title, detail, raisedAt, told],
  );
}
