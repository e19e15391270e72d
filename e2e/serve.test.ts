import { afterAll, expect, test } from 'vitest';
import { createDatabase } from '../test/database.js';
import { cleanUp, makeFolder, runLes, startEtl, startServe } from '../test/stack.js';

afterAll(cleanUp);

test('les serve and separate les etl processes finish a load, and each stops cleanly', async () => {
  const les = await startServe(await createDatabase());
  const etls = await Promise.all(['load', 'identify'].map((name) => startEtl(name, les)));
  expect(await les.load(makeFolder({ 'a.txt': 'a' }))).toMatchObject({ state: 'complete' });
  for (const child of [...etls, les]) expect(await child.stop()).toBe(0);
});

test('les serve without a database says which flag it needs', async () => {
  expect(await runLes(['serve', '--data-dir', makeFolder()])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--database-url'),
  });
});
