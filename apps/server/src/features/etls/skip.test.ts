import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { CONTENT_TYPES } from '#etl';
import { BUILT_IN_ETLS } from '#etls';
import { startTestEtl, startTestServer } from '../../../../../test/server.js';
import { cleanUp, makeFolder } from '../../../../../test/stack.js';

afterAll(cleanUp);

test('only the file in hand is skipped, and the rest of its batch is not blamed', async () => {
  const les = await startTestServer({ settleMs: 0 });
  const dataDir = makeFolder();
  const folders = { dataDir, depotDir: join(dataDir, 'depots') };
  for (const name of ['load', 'identify'])
    await startTestEtl(les.bus, await BUILT_IN_ETLS[name].create(folders));
  const attempts = [];
  let stuckOn;
  const { etlId } = await startTestEtl(les.bus, {
    ...{ name: 'reader', queue: 'reader', stage: 10, fileTypes: [CONTENT_TYPES.text] },
    async handle(job) {
      if (attempts.push(job.attempt) !== 3) return;
      stuckOn = `${Buffer.concat(await job.contents().toArray())}`;
      await new Promise(() => {});
    },
  });
  await les.api('/queues/reader/pause', undefined, 'POST');
  const names = [...'abcdef'].map((letter) => `${letter}.txt`);
  const path = makeFolder(Object.fromEntries(names.map((name) => [name, name])));
  const { id } = await les.api('/media', { path });
  await les.shows('/queues/reader/messages', { items: { length: 6 } });
  await les.api('/queues/reader/resume', undefined, 'POST');

  const stuck = { subject: { asymmetricMatch: (subject) => subject?.endsWith(`/${stuckOn}`) } };
  const { items } = await les.shows('/etls/in-hand', { items: [stuck] });
  const skip = (messageId) => les.api(`/etls/${etlId}/skip`, { queue: 'reader', messageId });
  await expect(skip(randomUUID())).rejects.toThrow('409');
  await skip(items[0].messageId);
  await expect(skip(items[0].messageId)).rejects.toThrow('409');

  await les.shows(`/media/${id}`, { state: 'complete-with-errors', deadLetters: 1 });
  expect(new Set(attempts)).toEqual(new Set([1]));
  const report = await les.api(`/media/${id}/report`);
  const [{ actor }] = (await les.api('/audit?action=etl.skip')).items;
  const deed = expect.stringContaining(`${actor} skipped “${items[0].subject}”`);
  expect(report).toMatchObject({
    omissions: [{ kind: 'dead-letter', path: items[0].subject, reason: deed }],
    interventions: expect.arrayContaining([expect.objectContaining({ text: deed })]),
    coverage: expect.arrayContaining([
      expect.objectContaining({ etl: 'reader', done: 5, failed: 1 }),
    ]),
  });
});
