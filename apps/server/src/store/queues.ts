import { settingsFor, type SettingsRule, type Sql } from '#bus';
import type { Queue, QueueHistory, QueueRange } from '#contract';
import { iso } from './paging.js';

/** Each range has its own rolled-up series, which is kept for no longer than the range. In seconds. */
const RANGES: Record<QueueRange, { span: number; step: number }> = {
  '1m': { span: 60, step: 2 },
  '15m': { span: 900, step: 5 },
  '1h': { span: 3600, step: 30 },
  '24h': { span: 86_400, step: 600 },
  '7d': { span: 604_800, step: 3600 },
};
const STEPS = Object.values(RANGES).map(({ step }) => step);

export async function addDepths(
  sql: Sql,
  queues: Pick<Queue, 'name' | 'waiting' | 'inFlight'>[],
): Promise<void> {
  await sql.query(
    `INSERT INTO les.queue_sample AS s
     SELECT step, to_timestamp(floor(extract(epoch FROM now()) / step) * step), q.*
     FROM unnest($1::integer[]) AS step, unnest($2::text[], $3::float8[], $4::float8[]) AS q
     ON CONFLICT (step, at, queue) DO UPDATE
       SET waiting = greatest(s.waiting, excluded.waiting), in_flight = greatest(s.in_flight, excluded.in_flight)
       WHERE excluded.waiting > s.waiting OR excluded.in_flight > s.in_flight`,
    [STEPS, queues.map((q) => q.name), queues.map((q) => q.waiting), queues.map((q) => q.inFlight)],
  );
}

export async function pruneDepths(sql: Sql): Promise<void> {
  await sql.query(
    `DELETE FROM les.queue_sample s USING unnest($1::integer[], $2::integer[]) AS r(step, span)
     WHERE s.step = r.step AND s.at < now() - make_interval(secs => r.span + r.step)`,
    [STEPS, Object.values(RANGES).map(({ span }) => span)],
  );
}

export async function readDepths(
  sql: Sql,
  range: QueueRange,
  queue?: string,
): Promise<QueueHistory> {
  const { span, step } = RANGES[range];
  const from = 'now() - make_interval(secs => $2)';
  const { rows } = await sql.query<QueueHistory>(
    `SELECT ${iso(from)} AS "from", ${iso('now()')} AS "to", $1::integer AS "stepSeconds",
            coalesce(json_agg(series ORDER BY queue), '[]') AS series
     FROM (SELECT queue, json_agg(json_build_object('at', ${iso('at')}, 'waiting', waiting,
                                                    'inFlight', in_flight) ORDER BY at) AS points
           FROM les.queue_sample WHERE step = $1 AND at >= ${from} AND ($3::text IS NULL OR queue = $3)
           GROUP BY queue) AS series`,
    [step, span, queue],
  );
  return rows[0]!;
}

export type MeasuredQueue = Omit<
  Queue,
  'paused' | 'excluded' | 'highWater' | 'lowWater' | 'maxLength' | 'drainSeconds'
>;

function drainSeconds(
  { waiting, inFlight, workRate, unreadable }: MeasuredQueue,
  paused: boolean,
): number | null {
  if (unreadable) return null;
  if (waiting + inFlight === 0) return 0;
  return workRate > 0 && !paused ? Math.ceil((waiting + inFlight) / workRate) : null;
}

export async function readMeasured(sql: Sql): Promise<MeasuredQueue[]> {
  const text = "SELECT value FROM les.setting WHERE name = 'queues'";
  return (await sql.query<{ value: MeasuredQueue[] }>(text)).rows[0]?.value ?? [];
}

/** Every queue as the leader last measured it, with its settings as they are now. */
export async function readQueues(sql: Sql): Promise<Queue[]> {
  const { rows } = await sql.query<{
    value: MeasuredQueue[];
    paused: string[];
    excluded: string[];
    rules: SettingsRule[];
  }>(
    `SELECT value, ARRAY(SELECT name FROM les.paused_queue) AS paused,
            ARRAY(SELECT name FROM les.excluded_queue) AS excluded,
            (SELECT coalesce(json_agg(s), '[]') FROM les.queue_setting s) AS rules
     FROM les.setting WHERE name = 'queues'`,
  );
  return rows.flatMap(({ value, paused, excluded, rules }) =>
    value.map((queue) => {
      const { name, role } = queue;
      const { highWater, lowWater, maxLength } = settingsFor(rules, name, role === 'work');
      return {
        ...queue,
        // A measurement that 0.1.0 left behind has none of these.
        unreadable: queue.unreadable ?? null,
        workRate: queue.workRate ?? 0,
        oldestSeconds: queue.oldestSeconds ?? null,
        drainSeconds: drainSeconds(queue, paused.includes(name)),
        paused: paused.includes(name),
        excluded: excluded.includes(name),
        highWater,
        lowWater,
        maxLength,
      };
    }),
  );
}
