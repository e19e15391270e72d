import { Client } from './connect/client.js';
import type { Host } from './connect/hosts.js';
import { isRefusal } from './connect/refusal.js';
import { connectionSurvives, markUnreachable, NoAnswerError, sqlState } from './errors.js';
import { Notifications, type WakeListener } from './notifications.js';
import { Pool, type HeartbeatPatience, type PoolOptions } from './pool.js';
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

export interface Transactor extends Sql {
  /** Commits if `work` resolves. An error from the commit itself leaves its outcome unknown. */
  transaction<T>(work: (sql: Sql) => Promise<T>, options?: TransactionOptions): Promise<T>;
}

export interface Database extends Transactor {
  /** For single statements that may take longer than usual, or must answer sooner. */
  within(timeoutMs: number): Sql;
  /**
   * For a heartbeat, which must get through whatever else is running. It waits no longer than
   * `patienceMs` for a connection in use, and then opens one even if the pool is full.
   */
  heartbeat(patienceMs: number): Transactor;
  /**
   * Names each queue that one of our senders adds to, until what it returns is called. It only shortens
   * a wait: other senders do not notify, so the caller must also poll.
   */
  listen(listener: WakeListener): () => void;
  /** A connection outside the pool, not yet opened. */
  createClient(): Client;
  close(): Promise<void>;
}

const CONNECT_TIMEOUT_MS = 5000;
const STATEMENT_TIMEOUT_MS = 20_000;
/** How long a frozen process can keep its locks, and how long anyone waits for them. */
export const IDLE_IN_TRANSACTION_MS = 5000;
export const LOCK_TIMEOUT_MS = 8000;
/** Lets the server's own timeout, which spares the connection, come first. */
const GRACE_MS = 2000;

export function openPool(host: Host, options: PoolOptions & { name: string }): Database {
  const config = { host, name: options.name, timeoutMs: CONNECT_TIMEOUT_MS };
  const createClient = (): Client => new Client(config);
  const pool: Pool = new Pool(
    createClient,
    { ...options, timeoutMs: Math.max(host.connectTimeoutMs ?? 0, CONNECT_TIMEOUT_MS) },
    () => notifications.update(),
  );
  const notifications = new Notifications(pool);
  let everConnected = false;
  // When one connection goes silent, those opened beside it are not worth a timeout each.
  const distrusted = new WeakSet<Client>();

  async function checkOut(heartbeat: HeartbeatPatience): Promise<Client> {
    for (;;) {
      const client = await pool.acquire(heartbeat).catch((error: unknown) => {
        // Once it has worked, a refusal is someone's change to the server, and no message's fault.
        if (!everConnected && isRefusal(error)) throw error;
        return markUnreachable(error);
      });
      everConnected = true;
      if (!distrusted.has(client)) return client;
      pool.release(client, true);
    }
  }

  function on(client: Client, timeoutMs: number, serverMs?: number): Sql {
    return {
      query: <Row>(text: string, values?: unknown[]) =>
        new Promise<{ rows: Row[]; rowCount: number }>((resolve, reject) => {
          const timer = setTimeout(() => {
            for (const other of pool.clients) distrusted.add(other);
            reject(new NoAnswerError(timeoutMs));
          }, timeoutMs);
          client
            .corrected(text, () =>
              serverMs ? timedQuery(client, text, values, serverMs) : client.query(text, values),
            )
            .catch((error: unknown) => {
              if (connectionSurvives(error)) throw error;
              distrusted.add(client);
              return markUnreachable(sqlState(error) ? error : (client.lostBy ?? error));
            })
            .then(
              ({ rows, rowCount }) => resolve({ rows: rows as Row[], rowCount: rowCount ?? 0 }),
              reject,
            )
            .finally(() => clearTimeout(timer));
        }),
    };
  }

  function within(timeoutMs: number, heartbeat?: HeartbeatPatience): Sql {
    const serverMs = timeoutMs - Math.min(GRACE_MS, timeoutMs / 10);
    return {
      async query<Row>(text: string, values?: unknown[]) {
        const client = await checkOut(heartbeat);
        try {
          return await on(client, timeoutMs, serverMs).query<Row>(text, values);
        } finally {
          pool.release(client, distrusted.has(client));
        }
      },
    };
  }

  async function transaction<T>(
    work: (sql: Sql) => Promise<T>,
    { snapshot = false, timeoutMs = STATEMENT_TIMEOUT_MS }: TransactionOptions = {},
    heartbeat?: HeartbeatPatience,
  ): Promise<T> {
    const client = await checkOut(heartbeat);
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
      pool.release(client, distrusted.has(client));
    }
  }

  return {
    ...within(STATEMENT_TIMEOUT_MS),
    within,
    transaction,
    heartbeat: (patienceMs) => ({
      ...within(STATEMENT_TIMEOUT_MS, patienceMs),
      transaction: (work, given) => transaction(work, given, patienceMs),
    }),
    listen: (listener) => notifications.listen(listener),
    createClient,
    close: () => pool.close(),
  };
}
