import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { describeError, sqlState } from '../db/errors.js';
import { migrate } from '../db/migrate.js';
import { listQueues, QueueError } from '../db/queue-tables.js';
import { TAP_MIGRATIONS } from './schema.js';

export interface Tap {
  /** New with each installation. */
  id: number;
  queue: string;
  capacity: number;
  /** Rows that were not copied. */
  dropped: number;
  /** Places that have been written and not yet read. */
  unread: number;
  enabled: boolean;
}

const LOCK_NOT_AVAILABLE = '55P03';
const INSUFFICIENT_PRIVILEGE = '42501';
const LOCK_TRIES = 25;

export const tapCounter = (id: number, name: 'written' | 'read' | 'dropped'): string =>
  `les.tap_${id}_${name}`;

/** The triggers themselves are the list, so it is right after a queue is dropped or renamed. */
export async function listTaps(bus: Bus, sql: Sql): Promise<Tap[]> {
  const counter = (argument: number): string =>
    `coalesce(pg_sequence_last_value(to_regclass(args[${argument}])), 0)::float8`;
  const { rows } = await sql.query<Tap>(
    `SELECT substring(args[2] FROM '\\d+')::integer AS id, c.relname AS queue, args[1]::float8 AS capacity,
            ${counter(4)} AS dropped, ${counter(2)} - ${counter(3)} AS unread,
            t.tgenabled IN ('O', 'A') AS enabled
     FROM pg_trigger t JOIN pg_class c ON c.oid = t.tgrelid JOIN pg_namespace n ON n.oid = c.relnamespace,
          string_to_array(encode(t.tgargs, 'escape'), '\\000') AS args
     WHERE t.tgname = 'les_tap' AND n.nspname = $1 ORDER BY 2`,
    [bus.schema],
  );
  return rows;
}

/**
 * Senders queue up behind a change that waits for their table, so it gives up at once and tries
 * again. It locks one queue only, and so cannot deadlock with a sender that writes to two.
 */
async function changing(bus: Bus, queue: string, change: (sql: Sql) => Promise<void>) {
  for (let tries = 1; ; tries++) {
    try {
      return await bus.db.transaction(async (sql) => {
        await sql.query("SET LOCAL lock_timeout = '100ms'");
        await sql.query("SELECT pg_advisory_xact_lock(hashtext('les tap'))");
        await change(sql);
        await dropUnusedCounters(sql);
      });
    } catch (error) {
      const refusal = `The tap on “${queue}” was not changed`;
      if (sqlState(error) === INSUFFICIENT_PRIVILEGE)
        throw new QueueError(
          `${refusal}: ${describeError(error)}. Connect as a role that has the rights of both Les and the queue's owner.`,
        );
      if (sqlState(error) !== LOCK_NOT_AVAILABLE) throw error;
      if (tries === LOCK_TRIES)
        throw new QueueError(`${refusal}: a long transaction is using the queue. Try again.`);
      await sleep(100);
    }
  }
}

async function dropUnusedCounters(sql: Sql): Promise<void> {
  const { rows } = await sql.query<{ name: string }>(
    `SELECT 'les.' || relname AS name FROM pg_class
     WHERE relnamespace = 'les'::regnamespace AND relkind = 'S' AND relname ~ '^tap_\\d+_[a-z]+$'
       AND NOT EXISTS (SELECT FROM pg_trigger
                       WHERE tgname = 'les_tap' AND strpos(encode(tgargs, 'escape'), relname) > 0)`,
  );
  if (rows.length > 0) await sql.query(`DROP SEQUENCE ${rows.map(({ name }) => name).join(', ')}`);
}

async function createCounters(sql: Sql): Promise<number> {
  const { rows } = await sql.query<{ id: number }>("SELECT nextval('les.tap_id')::integer AS id");
  const { id } = rows[0]!;
  for (const name of ['written', 'read', 'dropped'] as const)
    await sql.query(`CREATE SEQUENCE ${tapCounter(id, name)} MINVALUE 0 START 1`);
  return id;
}

/** Taps a queue. One that is tapped already keeps its counts, and its capacity unless one is given. */
export async function installTap(bus: Bus, queue: string, capacity?: number): Promise<Tap> {
  if ((await listQueues(bus, bus.db, [queue]))[0] !== queue)
    throw new QueueError(`There is no queue “${queue}” in the schema ${bus.schema}.`);
  const children = await bus.db.query(
    `SELECT FROM pg_inherits JOIN pg_class c ON c.oid = inhparent
     WHERE inhparent = to_regclass($1) AND c.relkind = 'r' LIMIT 1`,
    [bus.table(queue)],
  );
  if (children.rowCount > 0)
    throw new QueueError(
      `The queue “${queue}” cannot be tapped: other tables inherit from it, and a tap would miss the rows that are written to them.`,
    );
  await migrate(bus.db, 'tap', TAP_MIGRATIONS);
  const find = async (sql: Sql) => (await listTaps(bus, sql)).find((tap) => tap.queue === queue);
  await changing(bus, queue, async (sql) => {
    const before = await find(sql);
    const id = before?.id ?? (await createCounters(sql));
    await sql.query(
      `CREATE OR REPLACE TRIGGER les_tap AFTER INSERT ON ${bus.table(queue)}
       REFERENCING NEW TABLE AS inserted FOR EACH STATEMENT
       EXECUTE FUNCTION les.tap_copy(${Math.floor(capacity ?? before?.capacity ?? 100_000)},
         '${tapCounter(id, 'written')}', '${tapCounter(id, 'read')}', '${tapCounter(id, 'dropped')}')`,
    );
  });
  return (await find(bus.db))!;
}

/** False if the queue had no tap. Rows that were copied and not yet read go with it. */
export async function removeTap(bus: Bus, queue: string): Promise<boolean> {
  if (!(await listTaps(bus, bus.db)).some((tap) => tap.queue === queue)) return false;
  await changing(bus, queue, async (sql) => {
    await sql.query(`DROP TRIGGER IF EXISTS les_tap ON ${bus.table(queue)}`);
  });
  await bus.db.query('DELETE FROM les.tap_row WHERE queue = $1', [queue]);
  return true;
}
