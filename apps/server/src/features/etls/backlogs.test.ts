import { expect, test } from 'vitest';
import { pause } from '#base';
import type { Queue } from '#contract';
import {
  eventually,
  startTestEtl,
  startTestServer,
  type TestServer,
} from '../../../../../test/server.js';

const OCR = { name: 'ocr', queue: 'ocr', stage: 3 };
const ocrQueue = async (les: TestServer): Promise<Queue> =>
  (await les.api('/queues')).items.find(({ name }: Queue) => name === 'ocr');

const fill = ({ bus }: TestServer, count: number) =>
  bus.db.query(
    `INSERT INTO ocr SELECT gen_random_uuid(), true, 1000, 0, id, id, id, id, 0, 0, repeat('0', 32),
       0, 1000, NULL, 'one.depot', false
     FROM generate_series(1, $1::integer), CAST('01234567-89ab-4def-8123-456789abcdef' AS uuid) AS id`,
    [count],
  );

test('a waiting message has an age, which a later leader does not know', async () => {
  const les = await startTestServer({ etls: [OCR] });
  await eventually(() => ocrQueue(les), { waiting: 0, oldestSeconds: null, drainSeconds: 0 });
  const before = Date.now();
  await fill(les, 1);
  await eventually(async () => [(await ocrQueue(les)).oldestSeconds! >= 2], [true]);
  await fill(les, 1);
  const { oldestSeconds } = await eventually(() => ocrQueue(les), { waiting: 2 });
  expect(oldestSeconds).toBeGreaterThanOrEqual(2);
  expect(oldestSeconds).toBeLessThanOrEqual((Date.now() - before) / 1000);
  await les.shows('/backlogs', {
    items: [{ name: 'ocr', backlog: 2, rate: 0, drainSeconds: null }],
  });
  await les.stop();

  const next = await startTestServer({ bus: les.bus });
  await fill(next, 1);
  await eventually(() => ocrQueue(next), { waiting: 3, oldestSeconds: null });
});

test('an ETL at work has a rate and a time to drain, and no such time once paused', async () => {
  const les = await startTestServer({ etls: [OCR] });
  await fill(les, 5000);
  await startTestEtl(les.bus, { ...OCR, handle: () => pause(20) });
  const { backlog, rate, drainSeconds } = await eventually(
    async () => (await les.api('/backlogs')).items[0],
    { drainSeconds: expect.toSatisfy((seconds) => seconds > 0) },
  );
  expect(drainSeconds).toBe(Math.ceil(backlog / rate));
  await les.api('/queues/ocr/pause', undefined, 'POST');
  expect((await ocrQueue(les)).drainSeconds).toBeNull();
});
