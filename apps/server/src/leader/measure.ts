import { isMissingTable, listQueues, loadWorkCondition, type Bus, type Sql } from '#bus';
import { NIL_GUID } from '#codec';
import type { QueueFacts } from '#monitor';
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

async function count(bus: Bus, sql: Sql, known: Known, ages?: RowAges): Promise<QueueMeasure> {
  const estimated = known.bytes > EXACT_UP_TO_BYTES;
  const share = estimated ? SAMPLE_BYTES / known.bytes : 1;
  const { rows } = await sql.query<MediaDepth & { claimed: number; xid: number | null }>(
    `SELECT CASE WHEN ${known.name === bus.statusQueue ? 'false' : loadWorkCondition(bus, known.name)}
                 THEN "MediaID" ELSE '${NIL_GUID}' END AS "mediaId",
            round(count(*) FILTER (WHERE "QueueItemAvailable") / $2::float8) AS waiting,
            round(count(*) FILTER (WHERE NOT "QueueItemAvailable") / $2::float8) AS "inFlight",
            max("Priority") AS priority, ${estimated ? 'NULL' : OLDEST_XID} AS xid,
            (SELECT coalesce(sum(cardinality(item_ids)), 0)::float8 FROM les.claim WHERE queue = $1)
              AS claimed
     FROM ${bus.table(known.name)} ${estimated ? `TABLESAMPLE SYSTEM (${share * 100})` : ''}
     GROUP BY 1`,
    [known.name, share],
  );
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
      .map(({ claimed: _claimed, xid: _xid, ...depth }) => depth),
  };
}

const NOTHING = { waiting: 0, inFlight: 0, claimed: 0, estimated: false, media: [] };

/** Most queues are empty most of the time, and one statement finds them all. */
async function emptyAmong(bus: Bus, sql: Sql, queues: Known[]): Promise<Set<Known>> {
  const small = queues.filter(({ bytes }) => bytes <= SAMPLE_BYTES);
  const tests = small.map(({ name }) => `EXISTS (SELECT FROM ${bus.table(name)})`);
  try {
    const { rows } = await sql.query<{ used: boolean[] }>(
      `SELECT ARRAY[${tests.join(', ')}]::boolean[] AS used`,
    );
    return new Set(small.filter((_, index) => !rows[0]!.used[index]));
  } catch (error) {
    if (isMissingTable(error)) return new Set();
    throw error;
  }
}

/** Notes which transactions have ended by now. */
export async function markTime(sql: Sql, ages: RowAges): Promise<void> {
  const { rows: marks } = await sql.query<{ at: number; nextXid: number }>(
    `SELECT extract(epoch FROM now())::float8 * 1000 AS at, ${NEXT_XID}::text::float8 AS "nextXid"`,
  );
  ages.mark(marks[0]!);
}

/** Measures each queue in turn. The figures are for showing and explaining, never for proof. */
export async function measureQueues(bus: Bus, sql: Sql, ages?: RowAges): Promise<QueueMeasure[]> {
  const { rows } = await sql.query<Known>(
    `SELECT c.relname AS name, coalesce(pg_relation_size(c.oid), 0)::float8 AS bytes,
            pg_stat_get_tuples_inserted(c.oid)::float8 AS inserted,
            pg_stat_get_tuples_deleted(c.oid)::float8 AS deleted,
            c.relname::text IN (SELECT name FROM les.paused_queue) AS paused
     FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     WHERE n.nspname = $1 AND c.relname = ANY($2) ORDER BY 1`,
    [bus.schema, await listQueues(bus, sql)],
  );
  const empty = await emptyAmong(bus, sql, rows);
  const measures: QueueMeasure[] = [];
  for (const known of rows) {
    try {
      measures.push(
        empty.has(known) ? { ...known, ...NOTHING } : await count(bus, sql, known, ages),
      );
    } catch (error) {
      if (!isMissingTable(error)) throw error;
    }
  }
  return measures;
}
