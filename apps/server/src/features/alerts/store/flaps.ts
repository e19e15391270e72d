import type { Sql } from '#bus';
import type { Alert } from '#contract';
import type { WebhookEvent } from '../webhooks/event.js';
import { damp, steadyAt, type Flap } from '../webhooks/flapping.js';

type About = Pick<Alert, 'kind' | 'subject'>;

export const ANY_STEADY = 'EXISTS (SELECT FROM les.flap WHERE due_at <= now())';

/** Null unless the end of an outage is being held back. */
export const OUTAGE_STEADY_MS = `(SELECT (state->>'steadyMs')::float8 FROM les.flap
  WHERE kind = 'database-unreachable' AND due_at IS NOT NULL)`;

async function readFlap(sql: Sql, { kind, subject }: About): Promise<Flap | undefined> {
  const { rows } = await sql.query<{ state: Flap }>(
    'SELECT state FROM les.flap WHERE kind = $1 AND subject = $2',
    [kind, subject],
  );
  return rows[0]?.state;
}

async function saveFlap(sql: Sql, { kind, subject }: About, flap: Flap): Promise<void> {
  await sql.query(
    `INSERT INTO les.flap VALUES ($1, $2, $3, to_timestamp($4::float8 / 1000))
     ON CONFLICT (kind, subject) DO UPDATE SET state = excluded.state, due_at = excluded.due_at, changed_at = now()`,
    [kind, subject, JSON.stringify(flap), steadyAt(flap)],
  );
}

/** Gives the events to send now, and keeps the rest. Like all below, it needs the turn: see `takeTurn`. */
export async function holdFlapping(sql: Sql, events: WebhookEvent[]): Promise<WebhookEvent[]> {
  const passed: WebhookEvent[] = [];
  for (const event of events) {
    const alert = event.body.alert!;
    const before = event.body.type === 'alert.notice' ? undefined : await readFlap(sql, alert);
    const { flap, send } = damp(before, event);
    if (flap && flap !== before) await saveFlap(sql, alert, flap);
    passed.push(...send);
  }
  return passed;
}

/** Gives the held events of every alert that has become steady. */
export async function releaseSteady(sql: Sql): Promise<WebhookEvent[]> {
  const { rows } = await sql.query<About & { state: Flap }>(
    'SELECT kind, subject, state FROM les.flap WHERE due_at <= now() ORDER BY due_at LIMIT 500',
  );
  for (const row of rows) await saveFlap(sql, row, { ...row.state, held: [] });
  return rows.flatMap(({ state }) => state.held);
}

/** Counts a raising that was sent from memory. Gives the held events that it has overtaken. */
export async function noteSentRaising(sql: Sql, event: WebhookEvent): Promise<WebhookEvent[]> {
  const alert = event.body.alert!;
  const before = await readFlap(sql, alert);
  if (before?.alertId === alert.id) return [];
  await saveFlap(sql, alert, damp(before && { ...before, held: [] }, event).flap!);
  return before?.held ?? [];
}

export async function pruneFlaps(sql: Sql): Promise<void> {
  await sql.query(
    "DELETE FROM les.flap WHERE due_at IS NULL AND changed_at < now() - interval '1 hour'",
  );
}
