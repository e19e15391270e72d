import { beforeAll, expect, test } from 'vitest';
import { openTestBus } from '../../../../test/server.js';
import { migrate, schemaVersion } from './migrate.js';

let db;
beforeAll(async () => {
  ({ db } = await openTestBus());
});

test('processes that start together apply each step once, and a later release adds only its own', async () => {
  const steps = ['CREATE TABLE les.counted (n int)', 'INSERT INTO les.counted VALUES (1)'];
  await Promise.all([1, 2, 3].map(() => migrate(db, 'counted', steps)));
  await migrate(db, 'counted', [...steps, 'INSERT INTO les.counted VALUES (2)']);
  expect((await db.query('SELECT n FROM les.counted')).rows).toEqual([{ n: 1 }, { n: 2 }]);
  await expect(migrate(db, 'counted', steps)).rejects.toThrow('written by a newer Les');
});

test('a step that fails undoes those before it', async () => {
  const first = 'CREATE TABLE les.halfway (n int)';
  await expect(migrate(db, 'halfway', [first, 'SELECT 1 / 0'])).rejects.toThrow('division');
  expect(await schemaVersion(db, 'halfway')).toBe(0);
  await migrate(db, 'halfway', [first]);
});

test('a transaction whose error was swallowed does not pass for committed', async () => {
  const swallowing = db.transaction((sql) => sql.query('SELECT 1 / 0').catch(() => {}));
  await expect(swallowing).rejects.toMatchObject({ code: '25P02' });
});
