import { existsSync } from 'node:fs';
import { afterEach, expect, test } from 'vitest';
import { cleanUp, runLes, startDemo, until } from '../../../../../test/stack.js';
import { ETLS, FEWEST_PROCESSES, assignEtls } from './pipeline.js';

afterEach(cleanUp);

test('the lab has loads that finish, fail and stall, and a process that hangs; nothing is kept', async () => {
  const size = '--etl-processes 20 --media 8 --loading 4 --batch-time 200ms';
  const les = await startDemo(...size.split(' '));
  const first = (path) => until(path, async () => (await les.api(path)).items[0], 120_000);
  expect((await les.api('/status')).simulation).toBe(true);

  const complete = await first('/media?state=complete');
  expect(Number(complete.sent)).toBeGreaterThan(8);
  expect(complete.received).toBe(complete.sent);
  const failed = await first('/media?state=complete-with-errors');
  expect(Number(failed.sent) - Number(failed.received)).toBe(failed.deadLetters);
  expect(await first('/dead-letters')).toMatchObject({ mediaId: failed.id, tries: 3 });
  expect((await first('/media?state=stalled&search=recorder')).diagnosis.queue).toBe('transcribe');
  await first('/etls?state=timed-out');
  expect((await les.api('/etls')).items.filter(({ host }) => host === 'worker-01')).toHaveLength(
    20,
  );

  const env = { LES_URL: les.url, LES_TOKEN: les.token };
  const [summary, all] = await Promise.all(
    [[], ['--all']].map(async (flags) =>
      (await runLes(['status', ...flags], { env })).stdout.split('\n'),
    ),
  );
  expect(summary.slice(1, 3)).toEqual(['Needs you:', expect.stringContaining(': stalled. ')]);
  expect(summary.length).toBeLessThanOrEqual(25);
  expect(all.length).toBeGreaterThan(40);

  const scratch = /Data: +(.*)/.exec(les.printed.stdout)![1];
  expect(existsSync(scratch)).toBe(true);
  expect(await les.stop()).toBe(process.platform === 'win32' ? 'SIGTERM' : 0);
  expect(existsSync(scratch)).toBe(process.platform === 'win32');
}, 240_000);

test('every size of lab has the processes asked for, and one that can stand in for the hung one', () => {
  for (let total = FEWEST_PROCESSES; total <= 1000; total++) {
    const etls = assignEtls(total);
    expect(etls).toHaveLength(total);
    expect(new Set(etls).size).toBe(Object.keys(ETLS).length - 1);
    expect(etls.filter((etl) => etl === ETLS.carve).length).toBeGreaterThan(1);
  }
});

test('more loads under way than there are media is wrong usage', async () => {
  const { status, stderr } = await runLes(['demo', '--media', '5', '--loading', '6']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('more than --media (5)')]);
});

test('in the lab of third-party ETLs, loads end on counts or on the queues, and each way is found', async () => {
  const les = await startDemo('--third-party', '--batch-time', '400ms');
  const all = async (path, pick) => new Set((await les.api(path)).items.map(pick));
  await until(
    'both kinds of verdict',
    async () => {
      const bases = await all('/media?state=complete', (media) => media.proof.basis);
      return bases.has('counts') && bases.has('queues');
    },
    120_000,
  );
  expect([...(await all('/etls', (etl) => etl.counts))]).toEqual(
    expect.arrayContaining(['delta', 'lifetime', 'none']),
  );
}, 180_000);
