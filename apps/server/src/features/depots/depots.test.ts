import { randomUUID } from 'node:crypto';
import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { setUpCatalog } from '#catalog';
import { startTestServer } from '../../../../../test/server.js';
import { judgeSpace } from './judge-space.js';

const at = (minute: number, freeGb: number, totalGb = 400) => ({
  at: minute * 60_000,
  freeBytes: freeGb * 1e9,
  totalBytes: totalGb * 1e9,
});

test.each([
  ['under 5% of the disk', [at(0, 19)], false, true],
  ['just over that', [at(0, 21)], false, false],
  ['just over that, after being under', [at(0, 21)], true, true],
  ['well over that, after being under', [at(0, 23)], true, false],
  ['under 5% of a huge disk', [at(0, 60, 100_000)], false, false],
  ['that lasts half an hour at its pace', [at(0, 200), at(10, 150)], false, true],
  ['that lasts three hours at its pace', [at(0, 190), at(10, 180)], false, false],
  ['after a short burst', [at(0, 200), at(1, 150)], false, false],
])('free space %s', (_, samples, wasLow, low) => {
  expect(judgeSpace(samples, wasLow).low).toBe(low);
});

test('low space raises an alert that clears, and a folder on another machine is unknown', async () => {
  const depotDir = join(tmpdir(), randomUUID(), 'depots');
  const les = await startTestServer({ depotDir, lowSpaceBytes: 1e18 });
  const { blocks, bsize } = statfsSync(tmpdir());
  await les.shows('/depot-folders', {
    items: [{ path: depotDir, space: { totalBytes: blocks * bsize, low: true } }],
  });
  await les.shows('/alerts?state=open', {
    items: [{ kind: 'depot-space-low', subject: depotDir }],
  });
  const scrape = async ({ url, token }: typeof les) =>
    (await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${token}` } })).text();
  expect(await scrape(les)).toMatch(/^les_depot_free_bytes\{folder=".*depots"\} \d+$/m);
  await les.stop();

  await setUpCatalog(les.bus);
  await les.bus.db.query('INSERT INTO les.depot (id, path, open_until) VALUES ($1, $2, now())', [
    randomUUID(),
    join(tmpdir(), `${randomUUID()}.depot`),
  ]);
  const next = await startTestServer({ bus: les.bus, lowSpaceBytes: 1e18 });
  await next.shows('/depot-folders', {
    items: [{ path: tmpdir(), space: null, error: expect.stringContaining('not mounted') }],
  });
  await next.shows('/alerts?state=open', { items: [] });
  expect(await scrape(next)).not.toContain('les_depot_free_bytes{');
});
