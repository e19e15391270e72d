import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { send } from '#bus';
import { BUILT_IN_ETLS } from '#etls';
import { fileMessage } from '../../../../../test/messages.js';
import { eventually, startTestEtl, startTestServer, stopAll } from '../../../../../test/server.js';
import { cleanUp, makeFolder, runLes } from '../../../../../test/stack.js';
import { CheckpointPace } from '../../../../etls/src/common/checkpoint-pace.js';
import { zipOf } from '../../../../etls/src/testing/samples.js';

afterEach(stopAll);
afterAll(cleanUp);

const MANY = 6;
const texts = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${n}.txt`, `note ${n}`]));

/** `before` is awaited ahead of each checkpoint, which is how a test acts while a job is in hand. */
async function startLab(before = async (_job, _state) => {}) {
  const les = await startTestServer({ settleMs: 0 });
  // A checkpoint after every file lets a few files stand for thousands.
  vi.spyOn(CheckpointPace.prototype, 'isDue').mockReturnValue(true);
  const dataDir = makeFolder();
  const tries = [];
  for (const name of ['load', 'identify', 'expand', 'index']) {
    const etl = await BUILT_IN_ETLS[name].create({ dataDir, depotDir: join(dataDir, 'depots') });
    const handle = (job) => {
      const { checkpoint } = job;
      job.checkpoint = (state) => before(job, state).then(() => checkpoint(state));
      if (job.resumeFrom) tries.push([name, job.attempt]);
      return etl.handle(job);
    };
    await startTestEtl(les.bus, { ...etl, handle });
  }
  const report = { name: 'report', queue: 'report', stage: 200, mode: 'linear' } as const;
  await startTestEtl(les.bus, { ...report, handle() {} });
  const load = async (files) => (await les.api('/media', { path: makeFolder(files) })).id;
  const ask = (id, change) => les.api(`/media/${id}/${change}`, undefined, 'POST');
  const rows = async (text, ...values) => (await les.bus.db.query(text, values)).rows;
  const letGo = () => eventually(() => rows('SELECT FROM les.claim'), []);
  return { ...les, tries, load, ask, rows, letGo };
}

/** A lab that makes a change at the first checkpoint whose state has the key. */
async function interrupted(key, change) {
  let done;
  const happened = new Promise((resolve) => (done = resolve));
  let asked = false;
  const lab = await startLab(async (job, state) => {
    if (asked || !(key in state)) return;
    asked = true;
    done(await lab.ask(job.message.mediaId, change));
  });
  return { ...lab, happened };
}

test.each([
  ['load', 'walked', async () => texts(MANY), MANY],
  ['expand', 'done', async () => ({ 'a.zip': await zipOf(texts(MANY)) }), MANY + 1],
])('%s leaves a paused load at a checkpoint, and goes on from it', async (etl, key, make, due) => {
  const lab = await interrupted(key, 'pause');
  const id = await lab.load(await make());
  expect(await lab.happened).toMatchObject({ state: 'loading', paused: true, warning: null });
  await lab.shows(`/media/${await lab.load(texts(2))}`, { state: 'complete' });
  await lab.letGo();
  const read = "SELECT count(*)::integer FROM les.file WHERE media_id = $1 AND kind = 'file'";
  expect((await lab.rows(read, id))[0].count).toBeLessThan(due);
  await lab.shows(`/media/${id}`, { paused: true, diagnosis: { code: 'paused' } });

  expect(await lab.ask(id, 'resume')).toMatchObject({ paused: false });
  await lab.shows(`/media/${id}`, { state: 'complete', proof: { basis: 'receipts' } });
  expect(lab.tries).toEqual([[etl, 1]]);
  expect(await lab.rows(read, id)).toEqual([{ count: due }]);
  const { interventions } = await lab.api(`/media/${id}/report`);
  expect(interventions.map(({ kind }) => kind)).toEqual(['paused', 'unpaused']);
  await expect(lab.ask(id, 'pause')).rejects.toThrow(/409.*it has ended/);
});

test('a load that is stopped with Load in hand names every file, and can be retried', async () => {
  const lab = await interrupted('walked', 'stop');
  const id = await lab.load(texts(MANY));
  const { stoppedBy } = await lab.happened;
  await lab.shows(`/media/${id}`, { state: 'complete-with-errors', stoppedBy });
  const { omissions, coverage, files } = await lab.api(`/media/${id}/report`);
  const named = omissions.filter(({ path }) => path?.endsWith('.txt'));
  expect(named.map(({ path }) => path.split('/').at(-1)).sort()).toEqual(
    Object.keys(texts(MANY)).sort(),
  );
  for (const { reason } of omissions) expect(reason).toContain(`${stoppedBy} stopped the load`);
  expect(coverage[0]).toMatchObject({ due: MANY, done: files, failed: MANY - files });

  await lab.ask(id, 'retry');
  expect(await lab.ask(id, 'pause')).toMatchObject({ paused: true });
  await lab.ask(id, 'resume');
  await lab.shows(`/media/${id}`, { state: 'complete', files: MANY, stoppedBy: null });
  const notRun = (list) => list.filter(({ reason }) => reason.includes('had not run'));
  expect(notRun(omissions)).toHaveLength(1);
  expect(notRun((await lab.api(`/media/${id}/report`)).omissions)).toEqual([]);
});

test('a load that ends in mid-listing says so, and no listed file counts as read', async () => {
  const lab = await interrupted('listed', 'pause');
  const id = await lab.load(texts(3));
  await lab.happened;
  await lab.letGo();
  await lab.rows('UPDATE les.source SET entries = NULL, bytes = NULL');
  expect(await lab.ask(id, 'stop')).toMatchObject({ paused: false });
  await lab.shows(`/media/${id}`, { state: 'complete-with-errors' });
  const { omissions, coverage } = await lab.api(`/media/${id}/report`);
  expect(omissions.map(({ reason }) => reason).join()).toContain('not listed to the end');
  expect(coverage[0]).toMatchObject({ due: 3, done: 0, failed: 3 });
});

test('a stop ends a job that never makes a checkpoint', async () => {
  const les = await startTestServer();
  const mediaId = randomUUID();
  const handle = (job) =>
    job.waitFor(new Promise((resolve) => job.signal.addEventListener('abort', resolve)));
  await startTestEtl(les.bus, { name: 'slow', queue: 'slow', stage: 5, handle });
  await send(les.bus, les.bus.db, [{ queue: 'slow', message: fileMessage({ mediaId }) }]);
  await les.shows('/queues', {
    items: expect.arrayContaining([expect.objectContaining({ inFlight: 1 })]),
  });
  await les.shows(`/media/${mediaId}`, { state: 'loading' });
  await les.api(`/media/${mediaId}/stop`, undefined, 'POST');
  await les.shows(`/media/${mediaId}`, { state: 'complete-with-errors', deadLetters: 1, lost: 0 });
});

test('the commands name who will not obey, and a pause outlives the server', async () => {
  const first = await startTestServer();
  const mediaId = randomUUID();
  await first.sender({ mediaId }).say('Hasher', { sent: 1 });
  await first.shows(`/media/${mediaId}`, { notObeying: ['Hasher'] });
  const run = (les, command) =>
    runLes([command, mediaId], {
      env: { LES_URL: les.url, LES_TOKEN: les.token, LES_DATA_DIR: makeFolder() },
    });
  expect((await run(first, 'pause')).stdout).toMatch(/is paused.*will not obey.*Hasher/);
  await first.stop();

  const les = await startTestServer({ bus: first.bus });
  await les.shows(`/media/${mediaId}`, { paused: true, diagnosis: { code: 'paused' } });
  expect((await run(les, 'stop')).stdout).toContain('is stopping');
  expect(await run(les, 'resume')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('it has been stopped'),
  });
});
