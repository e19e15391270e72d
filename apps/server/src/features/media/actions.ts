import { plural } from '#base';
import {
  addToTimeline,
  giveUpRetries,
  postNotices,
  queuesHolding,
  ROW_WAIT_MS,
  tryOnQueue,
  releaseUnowned,
  retryDeadLetters,
  setAsideUnclaimed,
  setPriority,
  type Bus,
} from '#bus';
import type { Media } from '#contract';

/** Rows of unknown holders are put back only for a stalled load: otherwise those holders may be alive. */
export function retryMedia(
  bus: Bus,
  { id: mediaId, state }: Media,
  by: string,
): Promise<{ retried: number; released: number }> {
  return bus.db.transaction(async (sql) => {
    const retried = await retryDeadLetters(bus, sql, { mediaId }, by);
    if (state !== 'stalled') return { retried, released: 0 };
    // Any row of its queue may be the one that a live process holds. One with no known queue may hold any.
    const { rows: busy } = await sql.query<{ queue: string | null }>(
      `SELECT record->>'queue' AS queue FROM les.process
       WHERE state = 'busy' AND NOT (record->>'kit')::boolean AND media_id = $1
         AND (record->>'queue' IS NOT NULL OR record->>'stage' <> '1')`,
      [mediaId],
    );
    const queues: string[] = [];
    let released = 0;
    for (const queue of await queuesHolding(bus, sql, mediaId)) {
      if (busy.some((process) => (process.queue ?? queue) === queue)) continue;
      let count = 0;
      const release = async () => (count = await releaseUnowned(bus, sql, queue, { mediaId }));
      await tryOnQueue(sql, queue, release, ROW_WAIT_MS);
      if (count === 0) continue;
      released += count;
      queues.push(queue);
      const text = `${by} put back ${plural(count, 'message')} held in the queue “${queue}”.`;
      await addToTimeline(sql, [{ mediaId, kind: 'retried', text }]);
    }
    await postNotices(sql, [{ type: 'released', mediaId, queues }]);
    return { retried, released };
  });
}

export function reprioritize(
  bus: Bus,
  mediaId: string,
  priority: number,
  by: string,
): Promise<number> {
  return bus.db.transaction(
    async (sql) => {
      const changed = await setPriority(bus, sql, mediaId, priority);
      await addToTimeline(sql, [
        { mediaId, kind: 'priority', text: `${by} set the priority to ${priority}.` },
      ]);
      // Empty books make the leader write the media again, which is how pages hear of the change.
      await postNotices(sql, [{ type: 'books', mediaId }]);
      return changed;
    },
    { timeoutMs: 10 * 60_000 },
  );
}

/**
 * Work that is still queued becomes dead letters, so that the report names each file and it can be
 * retried later. The leader then finishes the load by the usual proof, writing off what is missing.
 */
export async function finishAnyway(bus: Bus, mediaId: string, by: string): Promise<void> {
  const reason = 'It had not been processed when the load was finished anyway.';
  await giveUpRetries(bus.db, mediaId);
  for (const queue of await bus.db.transaction((sql) => queuesHolding(bus, sql, mediaId))) {
    while (
      (await bus.db.transaction((sql) => setAsideUnclaimed(bus, sql, queue, mediaId, { reason }))) >
      0
    );
  }
  await postNotices(bus.db, [{ type: 'finish', mediaId, by }]);
}
