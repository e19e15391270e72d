import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openBus, registerEtl, send } from '#bus';
import { DEFAULT_FILE_TYPES } from '#codec';
import { createDatabase } from '../../../../test/database.js';
import { recordEvent, recordTag, recordWebsiteVisit, runEtl, toFileTime } from '../public.js';

const [mediaId, fileId] = [randomUUID(), randomUUID()];
const longUrl = `https://example.com/${'é'.repeat(300)}`;
const receiver = {
  name: 'receiver',
  queue: 'receiver',
  stage: 9,
  kinds: ['event', 'tag', 'website-visit'],
  fileTypes: ['event', 'tag', 'websiteVisit'].map((kind) => DEFAULT_FILE_TYPES[kind]),
};
const running = [];
let bus;
const rows = async (text) => (await bus.db.query(text)).rows;

beforeAll(async () => {
  bus = openBus({ databaseUrl: await createDatabase() });
  await registerEtl(bus, receiver);
});
afterAll(async () => {
  await Promise.all(running.map((etl) => etl.stop()));
  await bus.close();
});

test('findings are recorded and sent once, and a receiver gets a cut URL whole', async () => {
  const finder = {
    name: 'finder',
    queue: 'finder',
    stage: 8,
    kinds: ['load'],
    handle(job) {
      recordEvent(job, { fileId, title: 'Lunch\0', start: new Date(0), end: 2n ** 64n - 1n });
      recordTag(job, { fileId, name: 'Urgent', reason: 'first' });
      recordTag(job, { fileId, name: 'Urgent', reason: 'second' });
      recordWebsiteVisit(job, { fileId, url: longUrl, when: 5n });
      recordWebsiteVisit(job, { fileId, url: 'https://example.com/', when: 6n });
      if (job.attempt === 1) throw new Error('not yet');
    },
  };
  const message = { kind: 'load', mediaId, path: '/x' };
  await bus.db.transaction((sql) => send(bus, sql, [{ message, queue: 'finder' }]));
  running.push(runEtl(finder, { bus, log: { warn() {} } }));
  await expect.poll(() => rows('SELECT FROM receiver')).toHaveLength(4);

  expect(
    await rows('SELECT octet_length("DepotFilename") AS bytes FROM receiver WHERE "Types"[2] = 1'),
  ).toEqual([{ bytes: 258 }]);
  expect(await rows('SELECT title, started::text, ended::text FROM les.event')).toEqual([
    { title: 'Lunch\uFFFD', started: '116444736000000000', ended: '18446744073709551615' },
  ]);
  expect(
    await rows('SELECT name, reason FROM les.tagged_item JOIN les.tag ON id = tag_id'),
  ).toEqual([{ name: 'Urgent', reason: 'first' }]);

  const received = [];
  running.push(runEtl({ ...receiver, handle: (job) => void received.push(job.message) }, { bus }));
  await expect.poll(() => received).toHaveLength(4);
  expect(received.find((visit) => visit.when === 5n)).toMatchObject({
    url: longUrl,
    urlIsCut: false,
    mediaId,
    fileId,
  });
});

test('a time that a message cannot hold is refused', () => {
  expect(() => toFileTime(new Date('nonsense'))).toThrow('not Invalid Date');
  expect(() => toFileTime(new Date('1600-12-31'))).toThrow('from 1601 on');
});
