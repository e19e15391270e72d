import { afterAll, expect, onTestFinished, test } from 'vitest';
import { createDatabase } from '../test/database.js';
import { startOwnPostgres } from '../test/postgres.js';
import { cleanUp, makeFolder, runLes, spawnLes, startUp } from '../test/stack.js';

afterAll(cleanUp);

test("another database's variables, and Kubernetes's, do not reach the embedded one", async () => {
  const env = {
    ...{ PGSSLMODE: 'verify-full', PGSSLNEGOTIATION: 'direct', PGCHANNELBINDING: 'require' },
    ...{ PGOPTIONS: '-c default_transaction_read_only=on', PGSERVICE: 'none', PGPORT: '1' },
    ...{ PGDATABASE: 'none', PGDATA: '/none', PGCLIENTENCODING: 'SJIS', PGREPLICATION: 'true' },
    ...{ PGTZ: 'none', PGDATESTYLE: 'German', LES_PORT: 'tcp://127.0.0.1:1' },
  };
  const les = await startUp({ env });
  const { id, state } = await les.load(makeFolder({ 'a.txt': 'a' }));
  expect(state).toBe('complete');
  expect(await les.run(['verify', id], { env })).toMatchObject({ status: 0 });
  await les.stop();
});

test.each([
  [['serve', '--port', '0'], 'dbname=wrong', 'database "wrong" does not exist'],
  [['etl', 'identify'], 'password=wrong', 'password authentication failed'],
])('%s ends at once with %s', async (command, wrong, reason) => {
  const env = {
    LES_DATABASE_URL: `${await createDatabase()}?${wrong}`,
    LES_DATA_DIR: makeFolder(),
  };
  expect(await runLes(command, { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(reason),
  });
});

test('a server that is down is waited for, until it comes up and refuses', async () => {
  const postgres = await startOwnPostgres();
  onTestFinished(postgres.close);
  await postgres.stop();
  const env = { LES_DATABASE_URL: `${postgres.url}?user=wrong`, LES_DATA_DIR: makeFolder() };
  const les = spawnLes(['serve', '--port', '0'], { env });
  await les.prints(/Dashboard/);
  await postgres.start();
  expect(await les.result()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('The database refused Les'),
  });
});
