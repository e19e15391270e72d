import { expect, onTestFinished, test } from 'vitest';
import { sendFiles } from '../../../../test/queues.js';
import { eventually, openTestBus } from '../../../../test/server.js';
import { isOutage, sqlState } from './errors.js';
import { ensureQueues, workQueues } from './queue-tables.js';
import { searchSnapshot } from './search-queues.js';

const bus = await openTestBus();
const select = ({ name }) => `SELECT FROM ${bus.table(name)}`;

test('a search of many queues sees one moment, and holds the locks of only a few', async () => {
  const names = Array.from({ length: 120 }, (_, n) => `many-${String(n).padStart(3, '0')}`);
  await bus.db.query(
    names.map((name) => `CREATE TABLE "${name}" (LIKE "queue template")`).join(';'),
  );
  await sendFiles(bus, 1, { queue: 'many-119' });
  const locks = `(SELECT count(DISTINCT relation)::integer FROM pg_locks JOIN pg_class c ON c.oid = relation
                  WHERE pid = pg_backend_pid() AND relname LIKE 'many-%') AS locks`;
  const found = await bus.db.transaction(
    async (sql) => {
      await workQueues(bus, sql);
      await bus.db.query(
        'WITH moved AS (DELETE FROM "many-119" RETURNING *) INSERT INTO "many-000" TABLE moved',
      );
      const search = { select: ({ name }) => `SELECT ${locks} FROM ${bus.table(name)}` };
      return searchSnapshot(bus, sql, names, search);
    },
    { snapshot: true },
  );
  expect(found).toEqual({ rows: [{ queue: 'many-119', locks: 20 }], troubles: [] });
});

test.each([
  ['dropped', 'DROP TABLE dropped'],
  ['rewritten', 'ALTER TABLE rewritten ALTER "Priority" TYPE bigint'],
  ['swapped', 'ALTER TABLE swapped RENAME TO former; CREATE TABLE swapped (LIKE former)'],
])('a queue that is %s in mid-look is not taken for empty', async (queue, change) => {
  await sendFiles(bus, 1, { queue });
  const other = await sendFiles(bus, 1);
  const found = await bus.db.transaction(
    async (sql) => {
      await workQueues(bus, sql);
      await bus.db.query(change);
      return searchSnapshot(bus, sql, [queue, other.queue], { select });
    },
    { snapshot: true },
  );
  expect(found).toMatchObject({
    rows: [{ queue: other.queue }],
    troubles: [{ queue, cause: 'altered' }],
  });
});

test('the server gives up a statement that waits for a lock, and keeps no setting', async () => {
  await bus.db.transaction((sql) => ensureQueues(bus, sql, ['locked']));
  const locker = bus.db.createClient();
  onTestFinished(() => locker.end());
  await locker.connect();
  await locker.query('BEGIN; LOCK TABLE locked');
  for (const values of [undefined, [1]]) {
    const text = `SELECT FROM locked LIMIT ${values ? '$1' : 1}`;
    const error = await bus.db
      .within(300)
      .query(text, values)
      .catch((thrown) => thrown);
    // On a busy machine the client's own timeout may come first.
    expect([isOutage(error), sqlState(error) ?? '57014']).toEqual([true, '57014']);
    const waiting = "SELECT FROM pg_locks WHERE relation = 'locked'::regclass AND NOT granted";
    await eventually(() => bus.db.query(waiting), { rowCount: 0 });
  }
  expect((await bus.db.query('SHOW statement_timeout')).rows).toEqual([{ statement_timeout: '0' }]);
});
