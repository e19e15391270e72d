import { expect, onTestFinished, test } from 'vitest';
import { openBus, send } from '#bus';
import { createDatabase } from '../../../test/database.js';
import { fileMessage } from '../../../test/messages.js';
import { until } from '../../../test/stack.js';
import { runEtl } from './run.js';

const ETL = { name: 'mine', queue: 'mine', stage: 9, fileTypes: [500], handle() {} };

test('runEtl joins the bus that its settings describe', async () => {
  const databaseUrl = await createDatabase();
  const shared = { databaseUrl, statusQueue: 'reports', maintenanceQueue: 'chores', routeId: 7 };
  const bus = openBus({ ...shared, schema: 'lab' });
  await bus.db.query('CREATE SCHEMA lab');
  await bus.prepare();
  let seen;
  const running = runEtl(
    { ...ETL, handle: (job) => void (seen = job.bus) },
    { ...shared, busSchema: 'lab', fileTypes: { tag: 900 }, guidOrder: 'rfc' },
  );
  onTestFinished(() => running.stop().then(() => bus.close()));
  const has = async (rows) => (await bus.db.query(`SELECT FROM ${rows}`)).rowCount > 0;

  await until('its route', () => has('lab."ETLRoute" WHERE "LoadConfigurationID" = 7'));
  const message = fileMessage({ fileType: 500, routeId: 7 });
  await bus.db.transaction((sql) => send(bus, sql, [{ message }]));
  await until('its report', async () => seen && has(`lab.reports WHERE "MD5" = 'mine'`));
  expect(seen).toMatchObject({
    maintenanceQueue: 'chores',
    codec: { guidOrder: 'rfc', fileTypes: { tag: 900 } },
  });
  expect(await has(`pg_tables WHERE schemaname = 'public'`)).toBe(false);
});

test.each([
  [{ busSchema: '' }, 'busSchema'],
  [{ statusQueue: 'x'.repeat(64) }, 'statusQueue'],
  [{ routeId: -1 }, 'routeId'],
  [{ guidOrder: 'mac' }, 'guidOrder'],
  [{ fileTypes: [1] }, 'belong in its definition'],
  [{ bus: {}, routeId: 1 }, 'both a bus and routeId'],
])('runEtl refuses %o', async (options, cause) => {
  const databaseUrl = await createDatabase();
  expect(() => runEtl(ETL, { databaseUrl, ...options })).toThrow(cause);
});
