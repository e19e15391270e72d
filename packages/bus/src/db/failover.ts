import type { Database, Sql } from './database.js';
import { isOutage } from './errors.js';
import { hostsOf } from './hosts.js';
import { Primary } from './primary.js';

/**
 * Opens a URL that may name several hosts. Then every call goes to the primary among them, which is
 * sought again after any outage. A call that fails is not repeated: its caller knows whether it may be.
 */
export function followPrimary(url: string, open: (url: string) => Database): Database {
  const hosts = hostsOf(url);
  if (hosts.length === 1) return open(url);
  let current = open(hosts[0]!.url);
  let closed = false;
  const primary = new Primary(hosts, (host) => {
    if (closed) return;
    current.close().catch(() => {});
    current = open(host.url);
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
    createClient: () => current.createClient(),
    close() {
      closed = true;
      return current.close();
    },
  };
}
