import pg from 'pg';
import type { Bus } from './bus.js';
import { LOCK_TIMEOUT_MS, type Sql } from './database.js';
import { markUnreachable } from './errors.js';
import { QueueError, workQueues } from './queue-tables.js';
import {
  blameQueue,
  BRIEF_WAIT_MS,
  describeQueues,
  replacedQueues,
  troubleOf,
  type QueueTable,
  type QueueTrouble,
} from './queue-trouble.js';

/** Each table and index that is read takes a lock, and by default a server has room for a few thousand. */
const TABLES_AT_ONCE = 50;
/** Once this many queues have kept a search waiting in vain, it waits for no more. */
const MOST_WAITS = 3;

export interface Search {
  /** The query for one queue. It must use every one of `values`. */
  select(queue: QueueTable): string;
  values?: unknown[];
  /** For a lock. */
  waitMs?: number;
}

export interface Searched<Row> {
  rows: (Row & { queue: string })[];
  /** The queues that could not be read, and so may hold anything. */
  troubles: QueueTrouble[];
}

function* groupsOf(tables: QueueTable[]): Generator<QueueTable[]> {
  let [group, size]: [QueueTable[], number] = [[], 0];
  for (const table of tables) {
    if (table.contested) {
      yield [table];
      continue;
    }
    group.push(table);
    if ((size += table.parts.length) < TABLES_AT_ONCE) continue;
    yield group;
    [group, size] = [[], 0];
  }
  if (group.length > 0) yield group;
}

/**
 * Reads any number of queues within the caller's transaction. Each group is read under a savepoint
 * that is rolled back, which gives up its locks and keeps the transaction's snapshot.
 */
export async function searchQueues<Row>(
  sql: Sql,
  tables: QueueTable[],
  { select, values, waitMs = BRIEF_WAIT_MS }: Search,
): Promise<Searched<Row>> {
  const found: Searched<Row> = { rows: [], troubles: tables.flatMap((each) => each.trouble ?? []) };
  let waits = 0;

  async function read(group: QueueTable[]): Promise<void> {
    const selects = group.map(
      (table) =>
        `SELECT ${pg.escapeLiteral(table.name)}::text AS queue, * FROM (${select(table)}) q`,
    );
    // With row_security off, a policy is an error and not a filter.
    await sql.query(
      `ROLLBACK TO searching; SET LOCAL row_security = off;
       SET LOCAL lock_timeout = ${waits < MOST_WAITS ? waitMs : 1}`,
    );
    try {
      const { rows } = await sql.query<Row & { queue: string }>(
        selects.join(' UNION ALL '),
        values,
      );
      for (const row of rows) found.rows.push(row);
    } catch (error) {
      const trouble = blameQueue(group[0]!.name, error);
      if (trouble.cause === 'locked') waits++;
      if (group.length === 1) found.troubles.push(trouble);
      else for (const table of group) await read([table]);
    }
  }

  const readable = tables.filter(({ trouble }) => !trouble);
  if (readable.length === 0) return found;
  await sql.query('SAVEPOINT searching');
  for (const group of groupsOf(readable)) await read(group);
  await sql.query('ROLLBACK TO searching; RELEASE searching');
  return found;
}

/** As `searchQueues`, in a snapshot transaction: what has no trouble was read as of that one moment. */
export async function searchSnapshot<Row>(
  bus: Bus,
  sql: Sql,
  queues: string[],
  search: Search,
): Promise<Searched<Row>> {
  const found = await searchQueues<Row>(sql, await describeQueues(bus, sql, queues), search);
  for (const queue of await replacedQueues(bus, sql, queues)) {
    if (!found.troubles.some((trouble) => trouble.queue === queue))
      found.troubles.push(troubleOf(queue, 'altered'));
  }
  return found;
}

/** For an answer that is of no use unless it covers every work queue. It needs a snapshot transaction. */
export async function searchEveryQueue<Row>(bus: Bus, sql: Sql, search: Search): Promise<Row[]> {
  const queues = await workQueues(bus, sql);
  const patient = { waitMs: LOCK_TIMEOUT_MS, ...search };
  const { rows, troubles } = await searchSnapshot<Row>(bus, sql, queues, patient);
  if (!troubles[0]) return rows;
  const { queue, cause, reason } = troubles[0];
  const text = `The queue “${queue}” cannot be read. ${reason}`;
  if (cause === 'locked' || cause === 'altered') markUnreachable(new Error(text));
  throw new QueueError(text);
}

/**
 * The work queues that hold rows of a media, so that a transaction need lock no others. Those that
 * cannot be read are passed over.
 */
export async function queuesHolding(bus: Bus, sql: Sql, mediaId: string): Promise<string[]> {
  const tables = await describeQueues(bus, sql, await workQueues(bus, sql));
  const { rows } = await searchQueues(sql, tables, {
    select: ({ name }) => `SELECT FROM ${bus.table(name)} WHERE "MediaID" = $1 LIMIT 1`,
    values: [mediaId],
  });
  return rows.map(({ queue }) => queue).sort();
}
