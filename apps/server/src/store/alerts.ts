import type { Sql } from '#bus';
import type { Alert, AlertKind } from '#contract';
import { iso } from './paging.js';

/** Of `les.alert a`. Null unless a silence covers it. */
export const SILENCED_UNTIL = `(SELECT max(until) FROM les.silence s WHERE s.until > now()
  AND coalesce(s.kind = a.kind, true) AND coalesce(lower(s.subject) = lower(a.subject), true))`;

export const ALERT_COLUMNS = `id, kind, subject, severity, title, detail, count, queue,
  media_id AS "mediaId", ${iso('raised_at')} AS "raisedAt", ${iso('cleared_at')} AS "clearedAt",
  ${iso('acknowledged_at')} AS "acknowledgedAt", acknowledged_by AS "acknowledgedBy",
  CASE WHEN cleared_at IS NULL THEN ${iso(SILENCED_UNTIL)} END AS "silencedUntil"`;

/** The status's `alerts`, less `outage`, as a JSON value. */
export const ALERT_COUNTS = `(
  SELECT json_build_object('waiting', count(*), 'critical', count(*) FILTER (WHERE severity = 'critical'))
  FROM les.alert a WHERE cleared_at IS NULL AND acknowledged_at IS NULL AND ${SILENCED_UNTIL} IS NULL)`;

export async function openAlerts(
  sql: Sql,
  { except }: { except?: AlertKind } = {},
): Promise<Alert[]> {
  const text = `SELECT ${ALERT_COLUMNS} FROM les.alert a
    WHERE cleared_at IS NULL AND kind IS DISTINCT FROM $1 ORDER BY seq`;
  return (await sql.query<Alert>(text, [except])).rows;
}
