import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { DamagedError, recordEvent, recordTag, recordWebsiteVisit, testEtl } from '../public.js';

afterAll(cleanUp);

const etl = (handle, more = {}) => ({ name: 'mine', queue: 'mine', stage: 9, handle, ...more });
const ABC = { name: 'abc.txt', contents: 'abc' };
/** From RFC 1321. */
const ABC_MD5 = '900150983cd24fb0d6963f7d28e17f72';

test.each([
  ['in memory', () => ABC],
  ['on disk', () => join(makeFolder({ 'abc.txt': 'abc' }), 'abc.txt')],
])('returns all that a handler did with a file %s', async (_, file) => {
  const when = new Date('2020-01-02T03:04:05Z');
  const result = await testEtl(
    etl(async (job) => {
      job.send(job.message, 'next');
      await job.addFile({ name: 'tail', contents: job.contents({ start: 1 }), origin: 'carved' });
      recordTag(job, { name: 'Seen', reason: await text(job.contents()) });
      await job.checkpoint({ done: 1 });
      recordTag(job, { name: 'Seen', reason: 'again' });
      recordEvent(job, { title: 'Made', start: when });
      recordWebsiteVisit(job, { url: 'https://example.org/', when });
      job.problem({ reason: 'Torn' });
      job.note({ reason: 'Odd' });
    }),
    file(),
  );
  expect(result).toMatchObject({
    added: [{ name: 'tail', origin: 'carved', contents: Buffer.from('bc') }],
    tags: [{ name: 'Seen', reason: 'abc' }],
    events: [{ title: 'Made' }],
    visits: [{ url: 'https://example.org/' }],
    problems: [{ reason: 'Torn', path: 'abc.txt' }],
    notes: [{ reason: 'Odd' }],
    checkpoints: [{ done: 1 }],
  });
  expect(result.sent[0]).toMatchObject({ queue: 'next', message: { md5: ABC_MD5, length: 3n } });
  const kinds = result.sent.map(({ message }) => message.kind);
  expect(kinds).toEqual(['file', 'tag', 'event', 'website-visit']);
});

test('keeps what a damaged child gave, with a problem', async () => {
  function* contents() {
    yield 'half';
    throw new DamagedError('it stops');
  }
  const { added, problems } = await testEtl(
    etl((job) => job.addFile({ name: 'x', contents: contents() })),
    ABC,
  );
  expect(String(added[0].contents)).toBe('half');
  expect(problems).toMatchObject([
    { path: 'abc.txt/x', reason: 'It is corrupt: it stops. 4 bytes were recovered.' },
  ]);
});

test('runs the hooks in order, and passes on a checkpoint and a throw', async () => {
  const calls = [];
  const hooks = Object.fromEntries(
    ['setUp', 'beforeBatch', 'beforeCommit', 'tearDown'].map((hook) => [
      hook,
      async () => void calls.push(hook),
    ]),
  );
  const handle = (job) => void calls.push([job.resumeFrom, job.message.fileType]);
  await testEtl(etl(handle, hooks), ABC, { resumeFrom: 5, message: { fileType: 7 } });
  expect(calls).toEqual(['setUp', 'beforeBatch', [5, 7], 'beforeCommit', 'tearDown']);
  const fails = etl(() => Promise.reject(new Error('no good')));
  await expect(testEtl(fails, ABC)).rejects.toThrow('no good');
});

test.each([
  ['reads', (job) => job.sql.query('SELECT 7')],
  ['writes', (job) => job.write((sql) => sql.query('SELECT 7'))],
  ['hides the error', (job) => job.sql.query('SELECT 7').catch(() => {})],
])('says that there is no database to a handler that %s', async (_, handle) => {
  await expect(testEtl(etl(handle), ABC)).rejects.toThrow(/mine needs SQL.*SELECT 7/);
});

test('refuses what it cannot run', async () => {
  const idle = (more?) => etl(() => {}, more);
  await expect(testEtl(idle({ mode: 'linear' }), ABC)).rejects.toThrow('takes stage-start');
  await expect(testEtl(idle(), makeFolder())).rejects.toThrow('needs a file');
  await expect(testEtl(idle(), { name: 'x' })).rejects.toThrow('{ name, contents }');
});
