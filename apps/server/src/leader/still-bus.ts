import type { Bus } from '#bus';
import type { QueueMeasure } from './measure.js';

/** A locked queue makes the glance fail, and then the survey says which it is. */
const ANSWER_WITHIN_MS = 1000;

/**
 * One statement in place of a survey, for a bus whose queues were all empty. The answer changes when a
 * table is made, renamed, altered or written to, or a queue is paused. It is null if a queue holds a
 * row or cannot be read.
 */
export async function glanceAt(bus: Bus, last: QueueMeasure[]): Promise<string | null> {
  if (last.some(({ waiting, inFlight, unreadable }) => waiting + inFlight > 0 || unreadable))
    return null;
  const empty = last.map(({ name }) => `AND NOT EXISTS (SELECT FROM ${bus.table(name)})`);
  return bus.db
    .within(ANSWER_WITHIN_MS)
    .query<{ seen: string }>(
      `SELECT concat_ws(' ', sum(xmin::text::bigint), sum(pg_stat_get_tuples_inserted(oid)),
                sum(pg_stat_get_tuples_deleted(oid)), ARRAY(TABLE les.paused_queue)) AS seen
       FROM pg_class WHERE relkind IN ('r', 'p')
         AND relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = $1)
       HAVING true ${empty.join(' ')}`,
      [bus.schema],
    )
    .then(
      ({ rows }) => rows[0]?.seen ?? null,
      () => null,
    );
}
