import { QUEUE_COLUMNS } from '#codec';
import type { Bus } from './bus.js';
import { LOCK_TIMEOUT_MS, type Sql } from './database.js';
import { describeError, isOutage, sqlState } from './errors.js';
import { storable } from './storable.js';

/** Why one queue cannot be used, while the rest of the database can. */
export interface QueueTrouble {
  queue: string;
  cause: 'locked' | 'denied' | 'hidden' | 'altered' | 'failed';
  /** A sentence. */
  reason: string;
}

/** A queue's table, as the catalog describes it. */
export interface QueueTable {
  name: string;
  /** The OIDs of the table and of all its partitions or children. */
  parts: number[];
  /** Someone holds or awaits the lock that keeps readers out. It may be gone in a moment. */
  contested: boolean;
  trouble?: QueueTrouble;
}

/** Long enough for a vacuum that is shortening a queue to give way. */
export const BRIEF_WAIT_MS = 100;
/** For a change that a person asked for, whose rows a consumer may have locked for a moment. */
export const ROW_WAIT_MS = 3000;

const REASONS = {
  locked: 'Another session has locked it.',
  denied: 'Les’s role has no right to read it.',
  hidden: 'Row-level security hides its rows from Les’s role.',
  altered: 'It was dropped or altered, or it lacks a column of the queue template.',
};

export const troubleOf = (queue: string, cause: keyof typeof REASONS): QueueTrouble => ({
  queue,
  cause,
  reason: REASONS[cause],
});

/** What a failed statement says of its queue. An error of the database or the link is thrown again. */
export function blameQueue(queue: string, error: unknown): QueueTrouble {
  const state = sqlState(error);
  if (state === '55P03' || state === '40P01') return troubleOf(queue, 'locked');
  if (state === '42P01' || state === '42703') return troubleOf(queue, 'altered');
  // A damaged or missing file is one table's fault.
  if (state === undefined || (isOutage(error) && !state.startsWith('58'))) throw error;
  const reason = `PostgreSQL says: ${storable(describeError(error), 300)}.`;
  return { queue, cause: state === '42501' ? 'denied' : 'failed', reason };
}

/**
 * Does work on one queue within the caller's transaction, waiting only briefly for locks. If the queue
 * is in trouble, the work is undone and the transaction goes on.
 */
export async function tryOnQueue(
  sql: Sql,
  queue: string,
  work: () => Promise<unknown>,
  waitMs = BRIEF_WAIT_MS,
): Promise<QueueTrouble | undefined> {
  await sql.query(`SAVEPOINT one_queue; SET LOCAL lock_timeout = ${waitMs}`);
  try {
    await work();
  } catch (error) {
    const trouble = blameQueue(queue, error);
    await sql.query('ROLLBACK TO one_queue; RELEASE one_queue');
    return trouble;
  }
  await sql.query(`RELEASE one_queue; SET LOCAL lock_timeout = ${LOCK_TIMEOUT_MS}`);
  return undefined;
}

/** `tree` has the tables named $2 in the schema $1, each with itself and all below it as `part`. */
const TREE = `WITH RECURSIVE tree(name, root, part) AS (
  SELECT c.relname, c.oid, c.oid FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE n.nspname = $1 AND c.relkind IN ('r', 'p') AND c.relname = ANY($2::name[])
  UNION SELECT name, root, inhrelid FROM tree JOIN pg_inherits ON inhparent = part)`;

/** It takes no lock on any queue. One that does not exist is left out. */
export async function describeQueues(bus: Bus, sql: Sql, names: string[]): Promise<QueueTable[]> {
  const { rows } = await sql.query<QueueTable & { cause: keyof typeof REASONS | null }>(
    `${TREE}
     SELECT name, array_agg(part) AS parts,
            bool_or(part IN (
              SELECT relation FROM pg_locks WHERE mode = 'AccessExclusiveLock' AND relation IS NOT NULL
                AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))) AS contested,
            CASE WHEN NOT has_any_column_privilege(root, 'SELECT') THEN 'denied'
                 WHEN row_security_active(root) THEN 'hidden'
                 WHEN cardinality($3::name[]) > (SELECT count(*) FROM pg_attribute
                        WHERE attrelid = root AND NOT attisdropped AND attname = ANY($3)) THEN 'altered'
            END AS cause
     FROM tree GROUP BY name, root ORDER BY name`,
    [bus.schema, names, QUEUE_COLUMNS],
  );
  return rows.map(({ cause, ...table }) =>
    cause ? { ...table, trouble: troubleOf(table.name, cause) } : table,
  );
}

/**
 * The queues whose tables are no longer those of the transaction's snapshot. One that has since been
 * rewritten, or replaced by another of its name, or has lost a partition, would read as empty.
 */
export async function replacedQueues(bus: Bus, sql: Sql, names: string[]): Promise<string[]> {
  // The catalog's tables show the snapshot, and its functions the present.
  const { rows } = await sql.query<{ name: string }>(
    `${TREE}
     SELECT DISTINCT name FROM tree JOIN pg_class c ON c.oid = part
     WHERE coalesce(pg_relation_filenode(part), 0) <> c.relfilenode
        OR to_regclass(format('%I.%I', $1, name)) IS DISTINCT FROM root
        OR c.relispartition AND pg_partition_root(part) IS DISTINCT FROM root`,
    [bus.schema, names],
  );
  return rows.map(({ name }) => name);
}
