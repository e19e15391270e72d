import pg from 'pg';
import { Client } from './connect/client.js';
import type { Host } from './connect/hosts.js';
import { isRefusal } from './connect/refusal.js';
import { connectionSurvives, markUnreachable, NoAnswerError } from './errors.js';
import { timedQuery } from './timed-query.js';

export interface Sql {
  query<Row = Record<string, unknown>>(
    text: string,
    values?: unknown[],
  ): Promise<{ rows: Row[]; rowCount: number }>;
}

export interface TransactionOptions {
  /** Read only, and every statement sees the same moment. */
  snapshot?: boolean;
  /** For each statement. */
  timeoutMs?: number;
}

export interface Database extends Sql {
  /** Commits if `work` resolves. An error from the commit itself leaves its outcome unknown. */
  transaction<T>(work: (sql: Sql) => Promise<T>, options?: TransactionOptions): Promise<T>;
  /** For single statements that may take longer than usual, or must answer sooner. */
  within(timeoutMs: number): Sql;
  /** A connection outside the pool, not yet opened. */
  createClient(): Client;
  close(): Promise<void>;
}

const CONNECT_TIMEOUT_MS = 5000;
const STATEMENT_TIMEOUT_MS = 20_000;
/** How long a frozen process can keep its locks, and how long anyone waits for them. */
const IDLE_IN_TRANSACTION_MS = 5000;
export const LOCK_TIMEOUT_MS = 8000;
/** Lets the server's own timeout, which spares the connection, come first. */
const GRACE_MS = 2000;

export function openPool(host: Host, options: { name: string; poolSize: number }): Database {
  const config = { host, name: options.name, timeoutMs: CONNECT_TIMEOUT_MS };
  const pool = new pg.Pool({
    Client: Client.bind(null, config),
    connectionTimeoutMillis: Math.max(host.connectTimeoutMs ?? 0, CONNECT_TIMEOUT_MS),
    max: options.poolSize,
  });
  let everConnected = false;
  const open = new Set<pg.PoolClient>();
  // When one connection goes silent, those opened beside it are not worth a timeout each.
  const distrusted = new WeakSet<pg.PoolClient>();

  pool.on('error', () => {});
  pool.on('connect', (client) => open.add(client));
  pool.on('remove', (client) => open.delete(client));

  async function checkOut(): Promise<pg.PoolClient> {
    for (;;) {
      const client = await pool.connect().catch((error: unknown) => {
        // Once it has worked, a refusal is someone's change to the server, and no message's fault.
        if (!everConnected && isRefusal(error)) throw error;
        return markUnreachable(error);
      });
      everConnected = true;
      if (!distrusted.has(client)) return client;
      client.release(true);
    }
  }

  function on(client: pg.PoolClient, timeoutMs: number, serverMs?: number): Sql {
    return {
      query: <Row>(text: string, values?: unknown[]) =>
        new Promise<{ rows: Row[]; rowCount: number }>((resolve, reject) => {
          const timer = setTimeout(() => {
            for (const other of open) distrusted.add(other);
            reject(new NoAnswerError(timeoutMs));
          }, timeoutMs);
          (client as pg.ClientBase as Client)
            .corrected(text, () =>
              serverMs ? timedQuery(client, text, values, serverMs) : client.query(text, values),
            )
            .catch((error: unknown) => {
              if (connectionSurvives(error)) throw error;
              distrusted.add(client);
              return markUnreachable(error);
            })
            .then(
              ({ rows, rowCount }) => resolve({ rows: rows as Row[], rowCount: rowCount ?? 0 }),
              reject,
            )
            .finally(() => clearTimeout(timer));
        }),
    };
  }

  function within(timeoutMs: number): Sql {
    const serverMs = timeoutMs - Math.min(GRACE_MS, timeoutMs / 10);
    return {
      async query<Row>(text: string, values?: unknown[]) {
        const client = await checkOut();
        try {
          return await on(client, timeoutMs, serverMs).query<Row>(text, values);
        } finally {
          client.release(distrusted.has(client));
        }
      },
    };
  }

  async function transaction<T>(
    work: (sql: Sql) => Promise<T>,
    { snapshot = false, timeoutMs = STATEMENT_TIMEOUT_MS }: TransactionOptions = {},
  ): Promise<T> {
    const client = await checkOut();
    const sql = on(client, timeoutMs + GRACE_MS);
    const quick = on(client, CONNECT_TIMEOUT_MS);
    try {
      // SET LOCAL ends with the transaction, so nothing is left behind in a pooler's session.
      await quick.query(
        `BEGIN ISOLATION LEVEL ${snapshot ? 'REPEATABLE READ READ ONLY' : 'READ COMMITTED'};
         SET LOCAL statement_timeout = ${Math.ceil(timeoutMs)};
         SET LOCAL jit = off;
         SET LOCAL lock_timeout = ${LOCK_TIMEOUT_MS};
         SET LOCAL idle_in_transaction_session_timeout = ${IDLE_IN_TRANSACTION_MS}`,
      );
      const result = await work(sql);
      // A bare COMMIT after a swallowed error would roll back and report no failure.
      await sql.query('SELECT; COMMIT');
      return result;
    } catch (error) {
      if (!distrusted.has(client))
        await quick.query('ROLLBACK').catch(() => distrusted.add(client));
      throw error;
    } finally {
      client.release(distrusted.has(client));
    }
  }

  return {
    ...within(STATEMENT_TIMEOUT_MS),
    within,
    transaction,
    createClient: () => new Client(config),
    close: () => pool.end(),
  };
}
