import type { Sql } from '#bus';
import type { Delivery, Page, Webhook } from '#contract';
import type { WebhookSetting } from '../../../context/index.js';
import { iso, pageBySeq, readCursor } from '../../../store/index.js';

export async function describeWebhooks(sql: Sql, webhooks: WebhookSetting[]): Promise<Webhook[]> {
  if (webhooks.length === 0) return [];
  const newest = (column: string, condition: string): string =>
    `(SELECT ${column} FROM les.outbox WHERE webhook = name AND ${condition} ORDER BY seq DESC LIMIT 1)`;
  const { rows } = await sql.query<Pick<Webhook, 'pending' | 'error' | 'deliveredAt'>>(
    `SELECT (SELECT count(*)::float8 FROM les.outbox WHERE webhook = name AND state = 'pending') AS pending,
            ${newest('error', 'tried_at IS NOT NULL')} AS error,
            ${newest(iso('tried_at'), "state = 'delivered'")} AS "deliveredAt"
     FROM unnest($1::text[]) WITH ORDINALITY AS w (name, n) ORDER BY n`,
    [webhooks.map(({ name }) => name)],
  );
  return webhooks.map(({ name, url, secret, minSeverity }, index) => ({
    name,
    host: new URL(url).host,
    signed: secret !== undefined,
    minSeverity,
    ...rows[index]!,
  }));
}

export async function listDeliveries(
  sql: Sql,
  webhook: string,
  { limit, cursor }: { limit: number; cursor?: string },
): Promise<Page<Delivery>> {
  const { rows } = await sql.query<Delivery & { seq: string }>(
    `SELECT seq, event_id AS "eventId", body::json->>'text' AS text, state, tries, error,
            ${iso('created_at')} AS "createdAt"
     FROM les.outbox WHERE webhook = $1 AND ($3::bigint IS NULL OR seq < $3) ORDER BY seq DESC LIMIT $2`,
    [webhook, limit + 1, ...readCursor(cursor, 1)],
  );
  return pageBySeq(rows, limit);
}
