import type { Sql } from '#bus';
import type { Alert } from '#contract';
import type { Context } from '../../context/index.js';
import { ALERT_COLUMNS, iso, SILENCED_UNTIL } from '../../store/index.js';
import { eventOf, logChange, type Change } from './events.js';
import { UNANNOUNCED } from './store/alerts.js';
import { holdFlapping, releaseSteady } from './store/flaps.js';
import { addToOutbox, takeTurn } from './webhooks/outbox.js';

type Unannounced = Alert & { told: 'nothing' | 'raised'; silenced: boolean; now: string };

async function takeUnannounced(sql: Sql): Promise<Unannounced[]> {
  const { rows } = await sql.query<Unannounced>(
    `SELECT ${ALERT_COLUMNS}, told, ${SILENCED_UNTIL} IS NOT NULL AS silenced, ${iso('now()')} AS now
     FROM les.alert a WHERE ${UNANNOUNCED} ORDER BY seq LIMIT 500 FOR UPDATE SKIP LOCKED`,
  );
  await sql.query(
    `UPDATE les.alert SET known_count = count, known_at = now(),
       told = CASE WHEN cleared_at IS NULL THEN 'raised' ELSE 'all' END,
       acknowledged_at = CASE WHEN told = 'nothing' OR cleared_at IS NOT NULL THEN acknowledged_at END,
       acknowledged_by = CASE WHEN told = 'nothing' OR cleared_at IS NOT NULL THEN acknowledged_by END
     WHERE id = ANY($1)`,
    [rows.map(({ id }) => id)],
  );
  return rows;
}

/** A clearing is told just when its raising was, silence or no silence, so that they come in pairs. */
function changesOf({ told, silenced, now, ...alert }: Unannounced): [Change, Alert, string][] {
  const { raisedAt, clearedAt } = alert;
  if (told === 'raised' && clearedAt) return [['cleared', alert, clearedAt]];
  if (silenced) return [];
  if (told === 'raised')
    return [['grew', { ...alert, acknowledgedAt: null, acknowledgedBy: null }, now]];
  if (alert.kind === 'load-finished') return [['notice', alert, raisedAt]];
  const raised: [Change, Alert, string] = ['raised', { ...alert, clearedAt: null }, raisedAt];
  return clearedAt ? [raised, ['cleared', alert, clearedAt]] : [raised];
}

/** Turns what has happened to alerts into events, each once. Any node may: it needs no leader. */
export async function announce({ bus, log, options }: Context): Promise<void> {
  const changes = await bus.db.transaction(async (sql) => {
    await takeTurn(sql);
    const changes = (await takeUnannounced(sql)).flatMap(changesOf);
    const events = changes.map((change) => eventOf(...change));
    const due = [...(await holdFlapping(sql, events)), ...(await releaseSteady(sql))];
    await addToOutbox(sql, options.webhooks ?? [], due);
    return changes;
  });
  for (const [change, alert] of changes) logChange(log, change, alert);
}
