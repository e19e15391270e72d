import pg from 'pg';
import {
  describeQueues,
  loadWorkCondition,
  searchQueues,
  type Bus,
  type QueueTable,
  type Sql,
} from '#bus';
import { NIL_GUID } from '#codec';
import type { QueueFacts } from '#monitor';
import { readMeasured } from '../store/index.js';
import { knownQueues } from './known-queues.js';
import type { RowAges } from './row-ages.js';

type MediaDepth = QueueFacts['media'][number];

export interface QueueMeasure extends QueueFacts {
  bytes: number;
  /** Rows ever added, by PostgreSQL's statistics. */
  inserted: number;
  /** How long its oldest waiting message has waited, where that is known. */
  oldestSeconds?: number | null;
}

/** Past this size, which is about a million rows, a queue is sampled. */
const EXACT_UP_TO_BYTES = 256 * 2 ** 20;
const SAMPLE_BYTES = 8 * 2 ** 20;

type Known = Pick<QueueMeasure, 'name' | 'paused' | 'bytes' | 'inserted' | 'deleted'>;

const NEXT_XID = 'pg_snapshot_xmax(pg_current_snapshot())';
/** A row has only the low half of its transaction's id, so the whole is worked out from its age. */
const OLDEST_XID = `${NEXT_XID}::text::float8 + age(${NEXT_XID}::xid)
  - max(age(xmin)) FILTER (WHERE "QueueItemAvailable")`;

type Counted = MediaDepth & { queue: string; claimed: number; xid: number | null };

const isSampled = ({ bytes }: Known): boolean => bytes > EXACT_UP_TO_BYTES;

function selectCounts(bus: Bus, known: Known): string {
  const estimated = isSampled(known);
  const share = estimated ? SAMPLE_BYTES / known.bytes : 1;
  return `SELECT CASE WHEN ${known.name === bus.statusQueue ? 'false' : loadWorkCondition(bus, known.name)}
                 THEN "MediaID" ELSE '${NIL_GUID}' END AS "mediaId",
            round(count(*) FILTER (WHERE "QueueItemAvailable") / ${share}::float8) AS waiting,
            round(count(*) FILTER (WHERE NOT "QueueItemAvailable") / ${share}::float8) AS "inFlight",
            max("Priority") AS priority, ${estimated ? 'NULL::float8' : OLDEST_XID} AS xid,
            (SELECT coalesce(sum(cardinality(item_ids)), 0)::float8 FROM les.claim
             WHERE queue = ${pg.escapeLiteral(known.name)}) AS claimed
     FROM ${bus.table(known.name)} ${estimated ? `TABLESAMPLE SYSTEM (${share * 100})` : ''}
     GROUP BY 1`;
}

function sumUp(known: Known, rows: Counted[], ages?: RowAges): QueueMeasure {
  const estimated = isSampled(known);
  const claimed = rows[0]?.claimed ?? 0;
  const inFlight = rows.reduce((sum, row) => sum + row.inFlight, 0);
  const oldest = rows.reduce((least, { xid }) => Math.min(least, xid ?? Infinity), Infinity);
  return {
    ...known,
    oldestSeconds: oldest === Infinity ? null : ages?.secondsSince(oldest),
    estimated,
    claimed,
    waiting: rows.reduce((sum, row) => sum + row.waiting, 0),
    // Held rows sit together, so a sample may miss them all or count them many times over.
    inFlight: estimated ? claimed : inFlight,
    media: rows
      .filter((row) => row.mediaId !== NIL_GUID)
      .map(({ mediaId, waiting, inFlight, priority }) => ({
        mediaId,
        waiting,
        inFlight,
        priority,
      })),
  };
}

/** PostgreSQL's statistics, which need no right and no lock. A partitioned queue is the sum of its parts. */
async function readStatistics(sql: Sql, tables: QueueTable[]) {
  const { rows } = await sql.query<Omit<Known, 'bytes'> & { live: number }>(
    `SELECT name, sum(pg_stat_get_tuples_inserted(part))::float8 AS inserted,
            sum(pg_stat_get_tuples_deleted(part))::float8 AS deleted,
            sum(pg_stat_get_live_tuples(part))::float8 AS live,
            name IN (SELECT name FROM les.paused_queue) AS paused
     FROM unnest($1::text[], $2::oid[]) AS parts(name, part) GROUP BY name`,
    [
      tables.flatMap(({ name, parts }) => parts.map(() => name)),
      tables.flatMap(({ parts }) => parts),
    ],
  );
  return new Map(rows.map((row) => [row.name, row]));
}

/** Notes which transactions have ended by now. */
export async function markTime(sql: Sql, ages: RowAges): Promise<void> {
  const { rows: marks } = await sql.query<{ at: number; nextXid: number }>(
    `SELECT extract(epoch FROM now())::float8 * 1000 AS at, ${NEXT_XID}::text::float8 AS "nextXid"`,
  );
  ages.mark(marks[0]!);
}

async function survey(bus: Bus, sql: Sql, ages?: RowAges): Promise<QueueMeasure[]> {
  const tables = await describeQueues(bus, sql, await knownQueues(bus, sql));
  const statistics = await readStatistics(sql, tables);
  // Most queues are empty most of the time, and this first look spares them the count.
  const sized = await searchQueues<{ bytes: number; used: boolean }>(sql, tables, {
    select: ({ name, parts }) =>
      `SELECT bytes, bytes > ${SAMPLE_BYTES} OR EXISTS (SELECT FROM ${bus.table(name)}) AS used
       FROM (SELECT coalesce(sum(pg_relation_size(part)), 0)::float8 AS bytes
             FROM unnest('{${parts.join()}}'::oid[]) AS part) size`,
  });
  const sizes = new Map(sized.rows.map((row) => [row.queue, row]));
  const knownOf = (name: string): Known => {
    const { live: _live, ...figures } = statistics.get(name)!;
    return { ...figures, bytes: sizes.get(name)?.bytes ?? 0 };
  };
  const used = tables.filter(({ name }) => sizes.get(name)?.used);
  const counted = await searchQueues<Counted>(sql, used, {
    select: ({ name }) => selectCounts(bus, knownOf(name)),
  });
  const counts = new Map(tables.map(({ name }) => [name, [] as Counted[]]));
  for (const row of counted.rows) counts.get(row.queue)!.push(row);
  const measures = new Map(
    tables.map(({ name }) => [name, sumUp(knownOf(name), counts.get(name)!, ages)]),
  );

  const troubles = [...sized.troubles, ...counted.troubles];
  if (troubles.length === 0) return [...measures.values()];
  const before = new Map((await readMeasured(sql)).map((queue) => [queue.name, queue]));
  for (const { queue, reason } of troubles) {
    const last = before.get(queue);
    Object.assign(measures.get(queue)!, {
      unreadable: { reason, since: last?.unreadable?.since },
      estimated: true,
      waiting: last?.waiting || statistics.get(queue)!.live,
      bytes: last?.bytes ?? 0,
    } satisfies Partial<QueueMeasure>);
  }
  return [...measures.values()];
}

/**
 * Measures every queue. The figures are for showing and explaining, never for proof. A queue that
 * cannot be read says why, and keeps its last depth or else takes PostgreSQL's estimate.
 */
export function measureQueues(bus: Bus, ages?: RowAges): Promise<QueueMeasure[]> {
  return bus.db.transaction((sql) => survey(bus, sql, ages));
}
