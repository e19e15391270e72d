import type { Sql } from '#bus';
import type { WebhookSetting } from '../../../context/index.js';
import { wants, type WebhookEvent } from './event.js';
import { ANSWER_WITHIN_MS, backOff, type Failure } from './post.js';

const GIVE_UP_AFTER = "interval '1 day'";
const EVENTS_KEPT = 50_000;

export interface Due {
  seq: string;
  id: string;
  body: string;
  tries: number;
}

export async function registerWebhooks(sql: Sql, webhooks: WebhookSetting[]): Promise<void> {
  if (webhooks.length === 0) return;
  await sql.query(
    `INSERT INTO les.webhook SELECT * FROM unnest($1::text[], $2::text[]) ORDER BY 1
     ON CONFLICT (name) DO UPDATE SET min_severity = excluded.min_severity, seen_at = now()`,
    [webhooks.map(({ name }) => name), webhooks.map(({ minSeverity }) => minSeverity)],
  );
}

/** Nodes take turns until the transaction ends, so that the outbox has each alert's events in order. */
export async function takeTurn(sql: Sql): Promise<void> {
  await sql.query("SELECT pg_advisory_xact_lock(hashtext('les alerts'))");
}

/** Adds events for every node's webhooks, each once. Those in `reached` have had them already. */
export async function addToOutbox(
  sql: Sql,
  own: WebhookSetting[],
  events: WebhookEvent[],
  reached: string[] = [],
): Promise<void> {
  if (events.length === 0) return;
  await registerWebhooks(sql, own);
  const { rows: webhooks } = await sql.query<Pick<WebhookSetting, 'name' | 'minSeverity'>>(
    'SELECT name, min_severity AS "minSeverity" FROM les.webhook',
  );
  const rows = events.flatMap((event) =>
    webhooks
      .filter((webhook) => wants(webhook, event))
      .map(({ name }) => ({
        name,
        id: event.id,
        body: JSON.stringify(event.body),
        sent: reached.includes(name),
      })),
  );
  await sql.query(
    `INSERT INTO les.outbox (webhook, event_id, body, state, tries, tried_at)
     SELECT name, id, body, CASE WHEN sent THEN 'delivered' ELSE 'pending' END, sent::integer,
            CASE WHEN sent THEN now() END
     FROM json_to_recordset($1) AS e (name text, id text, body text, sent boolean)
     ON CONFLICT (webhook, event_id) DO NOTHING`,
    [JSON.stringify(rows)],
  );
}

/** Only ever the oldest, so that events arrive in order. If this node dies, it falls due again. */
export async function takeDue(sql: Sql, webhook: string): Promise<Due | undefined> {
  const { rows } = await sql.query<Due>(
    `UPDATE les.outbox SET tries = tries + 1, in_hand = true, due_at = now() + interval '${ANSWER_WITHIN_MS * 3} ms'
     WHERE seq = (SELECT min(seq) FROM les.outbox WHERE webhook = $1 AND state = 'pending')
       AND state = 'pending' AND due_at <= now()
     RETURNING seq, event_id AS id, body, tries`,
    [webhook],
  );
  return rows[0];
}

export async function recordTry(
  sql: Sql,
  { seq, tries }: Due,
  failure: Failure | null,
): Promise<void> {
  await sql.query(
    `UPDATE les.outbox SET error = $2, in_hand = false, tried_at = now(), due_at = now() + $4 * interval '1 ms',
       state = CASE WHEN $2::text IS NULL THEN 'delivered'
                    WHEN $3 OR created_at < now() - ${GIVE_UP_AFTER} THEN 'failed' ELSE 'pending' END
     WHERE seq = $1 AND state = 'pending'`,
    [seq, failure?.error, failure?.final ?? false, failure ? backOff(tries, failure) : 0],
  );
}

export async function makeDue(sql: Sql, webhook: string): Promise<void> {
  await sql.query(
    "UPDATE les.outbox SET due_at = now() WHERE webhook = $1 AND state = 'pending' AND NOT in_hand",
    [webhook],
  );
}

/** A webhook that has been in no running node's settings for a week goes, with its events. */
export async function pruneOutbox(sql: Sql, own: WebhookSetting[]): Promise<void> {
  await sql.query(
    "DELETE FROM les.webhook WHERE seen_at < now() - interval '7 days' AND name <> ALL($1)",
    [own.map(({ name }) => name)],
  );
  await sql.query(
    `DELETE FROM les.outbox WHERE seq <= (SELECT max(seq) FROM les.outbox) - ${EVENTS_KEPT}`,
  );
}
