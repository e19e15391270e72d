import { afterAll, expect, test } from 'vitest';
import { openTestBus } from '../../../../../test/server.js';
import { cleanUp, makeFolder } from '../../../../../test/stack.js';
import { statusSender } from '../../../../../test/status-sender.js';
import { resolveSettings } from '../../settings/resolve.js';
import { anonymousReport, examine } from './examine.js';

afterAll(cleanUp);

const settingsFor = ({ databaseUrl }, flags = {}) =>
  resolveSettings({ databaseUrl, dataDir: makeFolder(), ...flags }, {}).settings;

async function faults(bus, flags = {}) {
  let lines = '';
  for await (const { level, text, fix } of examine(settingsFor(bus, flags), 0))
    if (level !== 'ok') lines += `${level}: ${text} ${fix.join(' ')}\n`;
  return lines;
}

test.each([
  { sent: 134_000_000_000_000_000n, received: 134_000_000_000_000_000n },
  { sent: 1_798_117_500 },
  { received: '12/24/2026 1:05:00 PM' },
])('times in waiting status rows are pointed out: %#', async (figures) => {
  const bus = await openTestBus();
  await bus.db.query('DROP SCHEMA les CASCADE');
  await statusSender(bus).say('Hasher', { sent: 5, received: 4 });
  expect(await faults(bus)).not.toContain('disagrees');
  await statusSender(bus).say('Hasher', figures);
  expect(await faults(bus)).toMatch(/warn: counts: disagrees.*times.*Hasher.*countsByEtl/);
});

test('a status queue of another name is found by its rows, and left out of the anonymous report', async () => {
  const bus = await openTestBus({ statusQueue: 'planted queue' });
  await statusSender(bus).say('planted ETL', { received: '2026-12-24 13:05' });
  expect(await faults(bus)).toMatch(/fail: Status messages wait .*--status-queue "planted queue"/);
  expect(await faults(bus, { statusQueue: 'planted queue' })).not.toContain('--status-queue');

  const report = await anonymousReport(settingsFor(bus));
  const against = report.items.filter(({ verdict }) => verdict === 'disagrees');
  expect(against.map(({ id }) => id)).toEqual(['counts', 'status-queue']);
  expect(JSON.stringify(report)).not.toContain('planted');
});

test("it says that Les would make a route table on another's bus, unless Les observes", async () => {
  const bus = await openTestBus();
  await bus.db.query('DROP TABLE "ETLRoute"');
  expect(await faults(bus)).toContain('would create an empty "ETLRoute"');
  expect(await faults(bus, { observe: true })).not.toContain('would create');
});
