import { join } from 'node:path';
import { afterAll, afterEach, expect, test } from 'vitest';
import { CONTENT_TYPES, recordEvent, recordTag, recordWebsiteVisit } from '#etl';
import { BUILT_IN_ETLS } from '#etls';
import { startTestEtl, startTestServer, stopAll } from '../../../../../test/server.js';
import { cleanUp, makeFolder } from '../../../../../test/stack.js';
import { zipOf } from '../../../../etls/src/testing/samples.js';

afterEach(stopAll);
afterAll(cleanUp);

const TEXTS = { 'a.txt': 'harbour', 'b.txt': 'dawn', 'c.txt': 'ledger' };
const READER = { name: 'Reader', queue: 'reader', stage: 10, fileTypes: [CONTENT_TYPES.text] };
const textOf = async (job) => `${Buffer.concat(await job.contents().toArray())}`;

async function startLab(names = ['load', 'identify', 'expand', 'index']) {
  const les = await startTestServer({ settleMs: 0 });
  const dataDir = makeFolder();
  const builtIn = (name) => BUILT_IN_ETLS[name].create({ dataDir, depotDir: join(dataDir, 'd') });
  for (const name of names) await startTestEtl(les.bus, await builtIn(name));
  async function ended(id, server = les) {
    const media = await server.shows(`/media/${id}`, { state: expect.stringMatching(/^complete/) });
    const { items } = await server.api(`/media/${id}/coverage`);
    const coverage = Object.fromEntries(items.map((c) => [c.etl, [c.due, c.done, c.failed]]));
    return { ...media, coverage };
  }
  const count = async (table) => (await les.bus.db.query(`SELECT FROM les.${table}`)).rowCount;
  return {
    ...les,
    builtIn,
    ended,
    count,
    load: async (files) => ended((await les.api('/media', { path: makeFolder(files) })).id),
    rerun: (id, etl) => les.api(`/media/${id}/rerun`, { etl }).then(() => ended(id)),
  };
}

test('a second run doubles nothing, and its errors replace those of the first', async () => {
  const lab = await startLab();
  let mended = false;
  await startTestEtl(lab.bus, {
    ...READER,
    async handle(job) {
      const text = await textOf(job);
      if (!mended && text === 'dawn') throw new Error('Too early');
      if (!mended && text === 'ledger') job.problem({ reason: 'It is in code.' });
      const itemId = recordEvent(job, { title: text, start: new Date(0) });
      recordTag(job, { name: 'dated', itemId });
      recordWebsiteVisit(job, { url: `https://example.org/${text}`, when: new Date(0) });
      job.note({ reason: 'It is short.' });
    },
  });
  const { id, ...first } = await lab.load({ ...TEXTS, 'd.zip': await zipOf({ 'e.txt': 'tide' }) });
  expect(first).toMatchObject({ deadLetters: 1, problems: 1, coverage: { Reader: [4, 2, 2] } });
  const files = await lab.count('file');
  expect(await lab.rerun(id, 'reader')).toMatchObject({ pass: 2, deadLetters: 1, problems: 1 });

  mended = true;
  for (const [index, etl] of ['READER', 'expand', 'identify', 'index'].entries()) {
    expect(await lab.rerun(id, etl)).toMatchObject({
      state: 'complete',
      pass: index + 3,
      proof: { basis: 'receipts' },
      coverage: { Reader: [4, 4, 0], expand: [1, 1, 0], index: [4, 4, 0] },
    });
    const tables = ['file', 'event', 'tagged_item', 'website_visit', 'omission', 'dead_letter'];
    expect(await Promise.all(tables.map(lab.count))).toEqual([files, 4, 4, 4, 4, 0]);
  }
  const { interventions } = await lab.api(`/media/${id}/report`);
  expect(interventions[0].text).toMatch(/ ran Reader over the media again/);
  await expect(lab.rerun(id, 'nobody')).rejects.toThrow(/404.*Reader/);
  await expect(lab.rerun(id, 'load')).rejects.toThrow(/409.*new media/);
});

test('a container stops being an error once Expand has learnt to open it', async () => {
  const lab = await startLab(['load', 'identify']);
  const expand = await lab.builtIn('expand');
  const tarOnly = { fileTypes: [CONTENT_TYPES.tar], opens: [CONTENT_TYPES.tar] };
  const older = await startTestEtl(lab.bus, { ...expand, ...tarOnly });
  const { id, state } = await lab.load({ 'd.zip': await zipOf(TEXTS) });
  expect(state).toBe('complete-with-errors');
  await older.stop();
  await startTestEtl(lab.bus, expand);
  expect(await lab.rerun(id, 'expand')).toMatchObject({
    state: 'complete',
    coverage: { expand: [1, 1, 0], identify: [4, 4, 0] },
  });
});

test('what was wrong with a child stays in the report, though the child is added only once', async () => {
  const lab = await startLab(['load', 'identify']);
  await startTestEtl(lab.bus, {
    ...READER,
    handle: async (job) => void (await job.addFile({ name: 'locked', problem: 'No key.' })),
  });
  const { id } = await lab.load({ 'a.txt': 'harbour' });
  expect(await lab.rerun(id, 'reader')).toMatchObject({
    state: 'complete-with-errors',
    problems: 1,
  });
});

test('a first run keeps to its queue’s length, and the next leader takes it up half way', async () => {
  const lab = await startLab(['load', 'identify']);
  const { id } = await lab.load(TEXTS);
  const read = [];
  await startTestEtl(lab.bus, {
    ...READER,
    handle: async (job) => void read.push(await textOf(job)),
  });
  await lab.api('/queue-settings/reader', { maxLength: 1 }, 'PUT');
  await lab.api('/queues/reader/pause', undefined, 'POST');
  expect(await lab.api(`/media/${id}/rerun`, { etl: 'reader' })).toMatchObject({
    state: 'loading',
  });
  await expect(lab.rerun(id, 'reader')).rejects.toThrow('409');
  await lab.shows('/queues/reader/messages', { items: { length: 1 } });
  await lab.stop();

  const next = await startTestServer({ bus: lab.bus, settleMs: 0 });
  await next.api('/queues/reader/resume', undefined, 'POST');
  expect(await lab.ended(id, next)).toMatchObject({
    state: 'complete',
    coverage: { Reader: [3, 3, 0] },
  });
  expect(read.sort()).toEqual(Object.values(TEXTS).sort());
});
