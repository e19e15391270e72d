import { once } from 'node:events';
import { describeError, openDatabase, type Sql } from '#bus';
import type { Context, Feature } from '../../context/index.js';
import { dropCopies, listUnnamed, nameUnnamed, saveCopy } from '../../store/index.js';
import { readMediaNames, readTheirRoutes, readTypes } from './source.js';

const REFRESH_MS = 2000;
const MEDIA_AT_ONCE = 5000;
const READ_ONLY = { snapshot: true, timeoutMs: 10_000 };

const WHOLE = 'the names database';
const WITHOUT = {
  [WHOLE]: 'Media that have no name yet are shown by their GUIDs',
  'the names of media': 'They are shown by their GUIDs. The setting namesQuery gives the query',
  'the table "FileType"': 'Types that have no name yet are shown by their numbers',
  'the table "ETLRoute"': 'The routes that Les already knows stay in use',
};

/** Copies names and routes from a second database, to which it never writes. */
export function names({ bus, log, options: { namesUrl, namesQuery } }: Context): Feature {
  if (!namesUrl) return { leaderTasks: [{ everyMs: 600_000, run: () => dropCopies(bus.db) }] };
  const source = openDatabase(namesUrl, { name: 'les names', poolSize: 1, onlyReads: true });
  const unreadable = new Set<keyof typeof WITHOUT>();
  let stopped = false;

  /** Gives undefined for a failure, which is logged once for as long as it lasts. */
  async function read<T>(
    what: keyof typeof WITHOUT,
    question: (sql: Sql) => Promise<T>,
  ): Promise<T | undefined> {
    try {
      const answer = await source.transaction(question, READ_ONLY);
      if (unreadable.delete(what)) log.info(`Les can read ${what} again`);
      return answer;
    } catch (error) {
      // A link that broke halfway through a round is one outage, not a fault of each table.
      if (stopped || unreadable.has(what) || (what !== WHOLE && !(await isThere()))) return;
      unreadable.add(what);
      log.warn({ reason: describeError(error) }, `Cannot read ${what}. ${WITHOUT[what]}.`);
      return undefined;
    }
  }

  async function isThere(): Promise<boolean> {
    return (await read(WHOLE, (sql) => sql.query('SELECT'))) !== undefined;
  }

  async function nameMedia(): Promise<void> {
    let ids: string[] = [];
    do {
      ids = await listUnnamed(bus.db, MEDIA_AT_ONCE, ids.at(-1));
      if (ids.length === 0) return;
      const found = await read('the names of media', (sql) => readMediaNames(sql, ids, namesQuery));
      if (!found) return;
      if (found.length > 0) await bus.db.transaction((sql) => nameUnnamed(sql, found));
    } while (ids.length === MEDIA_AT_ONCE);
  }

  async function refresh(): Promise<void> {
    if (!(await isThere())) return;
    const routes = await read('the table "ETLRoute"', readTheirRoutes);
    if (routes) await saveCopy(bus.db, 'their routes', routes);
    const types = await read('the table "FileType"', readTypes);
    if (types) await saveCopy(bus.db, 'their types', types);
    await nameMedia();
  }

  return {
    leaderTasks: [{ everyMs: REFRESH_MS, run: refresh }],
    async runUnprepared(signal) {
      if (!signal.aborted) await once(signal, 'abort');
      stopped = true;
      await source.close();
    },
  };
}
