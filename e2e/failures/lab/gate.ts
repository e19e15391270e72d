import pg from 'pg';
import { until } from '../../../test/stack.js';

let gates = 0;

/**
 * Stops whoever next writes to a table, inside its transaction or inside its commit, until the
 * gate is opened. That is how a signal is made to arrive at one exact moment.
 */
export async function closeGate(databaseUrl: string, table: string, moment = 'before commit') {
  const key = ++gates;
  const keeper = new pg.Client(databaseUrl).on('error', () => {});
  await keeper.connect();
  await keeper.query(
    `SELECT pg_advisory_lock(${key});
     CREATE FUNCTION gate_${key}() RETURNS trigger LANGUAGE plpgsql SET lock_timeout = 0
       AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(${key}); RETURN NULL; END';
     CREATE CONSTRAINT TRIGGER gate_${key} AFTER INSERT OR UPDATE ON ${table}
       INITIALLY ${moment === 'in its commit' ? 'DEFERRED' : 'IMMEDIATE'}
       FOR EACH ROW EXECUTE FUNCTION gate_${key}()`,
  );
  const waiter = async () => {
    const { rows } = await keeper.query(
      `SELECT pid FROM pg_locks JOIN pg_database d ON d.oid = database
       WHERE locktype = 'advisory' AND objid = ${key} AND NOT granted AND datname = current_database()`,
    );
    return rows[0]?.pid;
  };
  return {
    /** Resolves with the id of the server process that has come to it. */
    reached: () => until(`a write to ${table}`, waiter),
    open: () => keeper.end(),
  };
}
