import { expect, test } from 'vitest';
import { startTestServer } from '../../../../test/server.js';
import { ChangeFinder } from './changes.js';

test('browsers are told to fetch the lists afresh when the store has gone back in time', async () => {
  const { bus } = await startTestServer();
  const finder = new ChangeFinder([]);
  await bus.db.transaction(async (sql) => {
    await sql.query('UPDATE les.lease SET version = version + 100');
    expect(await finder.rows(sql)).toBeNull();
    await sql.query('UPDATE les.lease SET version = version - 100');
    expect(await finder.rows(sql)).toMatchObject({ stale: ['media', 'etls'] });
    expect(await finder.rows(sql)).toBeNull();
  });
});
