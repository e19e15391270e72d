import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { Rules, type StoredRules } from './rules.js';

/** Senders keep the rules for this long, so that a send costs no query for them. */
const KEPT_MS = 250;

const kept = new WeakMap<Bus, { rules: Rules; text: string; readAt: number }>();

export async function currentRules(bus: Bus, sql: Sql): Promise<Rules> {
  const before = kept.get(bus);
  const readAt = performance.now();
  if (before && readAt - before.readAt < KEPT_MS) return before.rules;
  const { rows } = await sql.query<{ text: string }>(
    `SELECT json_build_object(
       'settings', (SELECT coalesce(json_agg(s), '[]') FROM les.queue_setting s),
       'selectors', (SELECT coalesce(json_agg(r), '[]') FROM les.route_selector r),
       'anyHalted', EXISTS (SELECT FROM les.halted_media),
       'bridges', (SELECT coalesce(json_agg(b), '[]') FROM les.bridge b))::text AS text`,
  );
  const { text } = rows[0]!;
  const rules =
    text === before?.text ? before.rules : new Rules(bus, JSON.parse(text) as StoredRules);
  kept.set(bus, { rules, text, readAt });
  return rules;
}

/** Commits a change, then outwaits what senders keep: any send that begins afterwards obeys it. */
export async function changeRules<T>(bus: Bus, change: (sql: Sql) => Promise<T>): Promise<T> {
  const result = await bus.db.transaction(change);
  await sleep(KEPT_MS + 10);
  return result;
}
