import { hostsOf } from './connect/hosts.js';
import { ConnectionError } from './connect/refusal.js';
import { openPool, type Database, type Sql } from './database.js';
import { isOutage } from './errors.js';
import type { WakeListener } from './notifications.js';
import type { PoolOptions } from './pool.js';
import { Primary } from './primary.js';

interface DatabaseOptions extends PoolOptions {
  /** Shown in pg_stat_activity. */
  name: string;
  /** Nothing is written, so a standby will do. */
  onlyReads?: boolean;
}

/**
 * Opens a URL that may name several hosts. Then every call goes to the primary among them, which is
 * sought again after any outage. A call that fails is not repeated: its caller knows whether it may be.
 */
export function openDatabase(url: string, options: DatabaseOptions): Database {
  const hosts = hostsOf(url);
  const { onlyReads = false } = options;
  const wanted = hosts[0]!.keywords.target_session_attrs;
  if (!onlyReads && (wanted === 'standby' || wanted === 'read-only'))
    throw new ConnectionError(`Les writes to the bus, so target_session_attrs cannot be ${wanted}`);
  let current = openPool(hosts[0]!, options);
  if (hosts.length === 1) return current;
  let closed = false;
  const listeners = new Map<WakeListener, () => void>();
  const primary = new Primary(hosts, onlyReads, (host) => {
    if (closed) return;
    current.close().catch(() => {});
    current = openPool(host, options);
    for (const listener of listeners.keys()) listeners.set(listener, current.listen(listener));
  });

  async function use<T>(work: (db: Database) => Promise<T>): Promise<T> {
    await primary.confirm();
    const used = current;
    return work(used).catch((error: unknown) => {
      if (used === current && isOutage(error)) primary.doubt();
      throw error;
    });
  }

  const through = (choose: (db: Database) => Sql): Sql => ({
    query: (...args) => use((db) => choose(db).query(...args)),
  });

  return {
    ...through((db) => db),
    within: (timeoutMs) => through((db) => db.within(timeoutMs)),
    transaction: (...args) => use((db) => db.transaction(...args)),
    heartbeat: (patienceMs) => ({
      ...through((db) => db.heartbeat(patienceMs)),
      transaction: (...args) => use((db) => db.heartbeat(patienceMs).transaction(...args)),
    }),
    listen(listener) {
      listeners.set(listener, current.listen(listener));
      return () => {
        listeners.get(listener)?.();
        listeners.delete(listener);
      };
    },
    createClient: () => current.createClient(),
    close() {
      closed = true;
      return current.close();
    },
  };
}
