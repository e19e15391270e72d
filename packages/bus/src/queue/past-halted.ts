/**
 * A halted load's rows stay in their queue, and a claim reads past them. Where that is slow, a process
 * remembers the place at which it found other work, and for a while starts from there.
 */
import { NIL_GUID, type QueueRow } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { currentRules } from '../policy/current-rules.js';

/** A place in the order of claiming. */
export type Place = Pick<QueueRow, 'Priority' | 'QueueItemID'>;

const SLOW_MS = 20;
/** A place is kept this many times as long as it took to find, so finding is a small share of the time. */
const KEPT_FACTOR = 10;
const LONGEST_KEPT_MS = 10_000;

interface Shortcut {
  /** Absent if no other work was found. */
  from?: Place;
  until: number;
}

const shortcuts = new WeakMap<Bus, Map<string, Shortcut>>();

/** It looks between the halted ids in the index of media, and so reads none of their rows. */
async function othersWait(bus: Bus, sql: Sql, queue: string): Promise<boolean> {
  const first = (condition: string): string =>
    `(SELECT "MediaID" FROM ${bus.table(queue)} WHERE ${condition} AND "QueueItemAvailable"
      ORDER BY "MediaID" LIMIT 1)`;
  const { rowCount } = await sql.query(
    `SELECT FROM (SELECT lag(media_id) OVER (ORDER BY media_id) AS low, media_id AS high
                  FROM (SELECT media_id FROM les.halted_media UNION ALL SELECT NULL) AS ids) AS gaps
     WHERE CASE WHEN low IS NULL AND high IS NULL THEN true
       WHEN low IS NULL THEN ${first(`"MediaID" >= '${NIL_GUID}' AND "MediaID" < high`)} IS NOT NULL
       WHEN high IS NULL THEN ${first('"MediaID" > low')} IS NOT NULL
       ELSE ${first('"MediaID" > low AND "MediaID" < high')} IS NOT NULL END
     LIMIT 1`,
  );
  return rowCount > 0;
}

/** `take` claims from the head of the queue, or from a place and at that place's priority. */
export async function claimPastHalted<Taken extends { rows: QueueRow[] }>(
  bus: Bus,
  sql: Sql,
  queue: string,
  take: (from?: Place) => Promise<Taken | null>,
): Promise<Taken | null> {
  const known = shortcuts.get(bus)?.get(queue);
  if (known && performance.now() < known.until) {
    const taken = known.from && (await take(known.from));
    if (taken) return taken;
    if (!(await othersWait(bus, sql, queue))) return null;
  }
  const { anyHalted } = await currentRules(bus, sql);
  const began = performance.now();
  const taken = await take();
  const ended = performance.now();
  shortcuts.get(bus)?.delete(queue);
  if (anyHalted && ended - began > SLOW_MS) {
    const row = taken?.rows[0];
    const from = row && { Priority: row.Priority, QueueItemID: row.QueueItemID };
    const until = ended + Math.min((ended - began) * KEPT_FACTOR, LONGEST_KEPT_MS);
    shortcuts.set(
      bus,
      (shortcuts.get(bus) ?? new Map<string, Shortcut>()).set(queue, { from, until }),
    );
  }
  return taken;
}
