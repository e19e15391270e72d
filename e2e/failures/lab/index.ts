import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { io } from 'socket.io-client';
import { afterAll, test as plainTest, vi } from 'vitest';
import { ETL_POOL, openBus, send } from '#bus';
import type { Delta } from '#contract';
import { createDatabase } from '../../../test/database.js';
import { fileMessage } from '../../../test/messages.js';
import { eventually, startTestEtl } from '../../../test/server.js';
import { cleanUp, startEtl, startServe, type LesProcess, type Stack } from '../../../test/stack.js';
import { closeGate } from './gate.js';

export { eventually };

afterAll(cleanUp);
// These tests mostly wait, so two can run at once. More would starve each other as processes start.
vi.setConfig({ maxConcurrency: 2, testTimeout: 180_000 });

export const moduleOf = (name: string) =>
  fileURLToPath(new URL(`../etls/${name}.js`, import.meta.url));

/** Waits until a path's answer holds what is expected, and returns that answer. */
export const shows = (les: Stack, path: string, expected: object) =>
  eventually(() => les.api(path), expected);

export const including = (...items: object[]) => ({
  items: { asymmetricMatch: (all: object[]) => items.every((item) => all.some(like(item))) },
});

const like = (wanted: object) => (item: object) =>
  Object.entries(wanted).every(([key, value]) => item[key] === value);

/** Real processes on one database, and the tables through which a test directs and watches them. */
async function openLab(databaseUrl: string, atEnd: (end: () => unknown) => void) {
  const bus = openBus({ databaseUrl });
  atEnd(bus.close);
  await bus.prepare();
  await bus.db.query(
    `CREATE TABLE script (etl text, file text, act text);
     CREATE TABLE done (media_id uuid, etl text, file text, pid integer)`,
  );
  const rows = async (text: string, ...values: unknown[]) =>
    (await bus.db.query(text, values)).rows;

  function ending<Child extends LesProcess>(child: Child) {
    atEnd(() => (child.signal('SIGKILL'), child.exited));
    return child;
  }

  const etl = async (name: string, url = databaseUrl) =>
    ending(await startEtl(moduleOf(name), { databaseUrl: url }));

  return {
    bus,
    databaseUrl,
    rows,
    atEnd,
    etl,
    /** ETLs that nothing will happen to. They run in the test's process, which is cheaper. */
    async bystanders(...names: string[]) {
      for (const name of names) {
        const own = openBus({ databaseUrl, ...ETL_POOL });
        atEnd(own.close);
        atEnd((await startTestEtl(own, (await import(moduleOf(name))).default)).stop);
      }
    },
    les: async (args: string[] = [], url = databaseUrl) => ending(await startServe(url, { args })),
    /** Has an ETL `hold` a file, or meet one of the mishaps in scripted.js. Returns the undoing. */
    async script(name: string, file: string, act: string) {
      await rows('INSERT INTO script VALUES ($1, $2, $3)', name, file, act);
      return () => rows('DELETE FROM script WHERE etl = $1 AND file = $2', name, file);
    },
    /** Sends files of a new media to a queue, and returns the media's id. */
    async send(queue: string, files: string[], fields = {}) {
      const mediaId = randomUUID();
      const outgoing = files.map((depotFilename) => ({
        queue,
        message: fileMessage({ mediaId, depotFilename, ...fields }),
      }));
      await bus.db.transaction((sql) => send(bus, sql, outgoing));
      return mediaId;
    },
    /** Waits until a process has this file in hand. */
    holds: (file: string, { pid }: LesProcess) =>
      eventually(
        () => rows('SELECT FROM les.claim WHERE subject = $1 AND pid = $2', file, pid),
        [{}],
      ),
    /** Every piece of work that was committed, as "etl file", sorted. */
    done: async (mediaId: string) =>
      (await rows('SELECT etl, file FROM done WHERE media_id = $1', mediaId))
        .map((row) => `${row.etl} ${row.file}`)
        .sort(),
    async gate(table: string, moment?: string) {
      const gate = await closeGate(databaseUrl, table, moment);
      atEnd(gate.open);
      return gate;
    },
    /** What an open page is told. */
    watch(les: Stack) {
      const socket = io(les.url, { auth: { token: les.token }, forceNew: true });
      atEnd(() => socket.close());
      const page = { status: {}, media: {} };
      socket.on('delta', ({ status, media }: Delta) => {
        page.status = status;
        for (const each of media) page.media[each.id] = each;
      });
      return (expected: object) => eventually(() => page, expected);
    },
  };
}

export type Lab = Awaited<ReturnType<typeof openLab>>;

/** `open` makes a lab, by default on a new database. All that it starts ends with the test. */
export const test = plainTest.extend<{ open(databaseUrl?: string): Promise<Lab> }>({
  async open({ skip }, use) {
    skip(process.platform === 'win32', 'Windows has no such signals');
    const endings: (() => unknown)[] = [];
    await use(async (url) => openLab(url ?? (await createDatabase()), (end) => endings.push(end)));
    for (const end of endings.reverse()) await end();
  },
});

/** What `unpack` and `inspect` do between them for these archives. */
export const unpacked = (...files: string[]) =>
  files.flatMap((file) => [`unpack ${file}`, `inspect ${file}/1`, `inspect ${file}/2`]).sort();
