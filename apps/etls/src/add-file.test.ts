import { writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { CONTENT_TYPES, DamagedError, defineEtl, NotYetError } from '#etl';
import { makeFolder, md5, startPipeline } from './testing/pipeline.js';

const UNKNOWN = Buffer.from([0, 1, 2, 3, 250]);

/** Loads one file of no known type, which goes to an ETL with this handler. */
async function run(handle, options = {}) {
  const pipeline = await startPipeline(['load', 'identify']);
  const etl = { name: 'mine', queue: 'mine', stage: 9, fileTypes: [CONTENT_TYPES.unknown], handle };
  await pipeline.run(defineEtl(etl), { depotDir: undefined, ...options });
  const folder = makeFolder();
  writeFileSync(`${folder}/box`, UNKNOWN);
  const outcome = await pipeline.load(folder);
  const children = outcome.files.filter(({ origin }) => origin !== 'normal');
  return { ...outcome, ...pipeline, children };
}

test('a buffer, text and a stream become identified children, once however often it is tried', async () => {
  const large = Buffer.alloc(3_000_000, 'large ');
  const { children, at, bytesOf, problems } = await run(async (job) => {
    await job.addFile({ name: 'a.txt', contents: Buffer.from('first') });
    await job.checkpoint();
    await Promise.all([
      job.addFile({ name: 'a.txt', contents: 'second', origin: 'generated' }),
      job.addFile({ name: 'deep/large.txt', contents: Readable.from([large]) }),
    ]);
    if (job.attempt === 1) throw new Error('not this time');
  });
  expect(children.map((file) => [file.md5, file.origin, file.type, file.parentId])).toEqual([
    [md5('first'), 'expanded', CONTENT_TYPES.text, at.box.id],
    [md5('second'), 'generated', CONTENT_TYPES.text, at.box.id],
    [md5(large), 'expanded', CONTENT_TYPES.text, at.box.id],
  ]);
  expect(md5(await bytesOf(at['box/deep/large.txt']))).toBe(md5(large));
  expect(problems).toEqual([]);
});

test('a try that goes on from a checkpoint loses no namesake of an earlier child', async () => {
  const { children } = await run(async (job) => {
    if (job.resumeFrom) return void (await job.addFile({ name: 'a', contents: 'second' }));
    await job.addFile({ name: 'a', contents: 'first' });
    await job.checkpoint('one');
    throw new NotYetError();
  });
  expect(children.map((file) => file.md5)).toEqual([md5('first'), md5('second')]);
});

test('a file that the handler did not await is still added', async () => {
  const { children } = await run((job) => void job.addFile({ name: 'a', contents: 'text' }));
  expect(children).toMatchObject([{ md5: md5('text') }]);
});

test('a stream that fails makes a dead letter even if the handler catches it', async () => {
  const { children, rows } = await run(async (job) => {
    const contents = new Readable({ read() {} }).destroy(new Error('unplugged'));
    await job.addFile({ name: 'a', contents }).catch(() => {});
  });
  expect(children).toEqual([]);
  expect(await rows('SELECT reason FROM les.dead_letter')).toEqual([
    { reason: expect.stringContaining('unplugged') },
  ]);
});

test('what was read of a damaged child is kept, with a problem', async () => {
  function* contents() {
    yield 'half';
    throw new DamagedError('a sector is missing');
  }
  const { children, problems } = await run((job) =>
    job.addFile({ name: 'a', contents: contents() }),
  );
  expect(children).toMatchObject([{ md5: md5('half') }]);
  expect(problems).toEqual(['box/a: It is corrupt: a sector is missing. 4 bytes were recovered.']);
});

test('an ETL that feeds itself stops at the depth limit', async () => {
  const { children, problems } = await run(
    (job) => job.addFile({ name: 'again', contents: UNKNOWN }),
    { expandDepth: 3 },
  );
  expect(children).toHaveLength(3);
  expect(problems).toEqual([
    expect.stringMatching(/^box\/again\/again\/again: .*depth limit of 3/),
  ]);
});

test('a stream with no end stops at the size limit', async () => {
  function* endless() {
    for (;;) yield Buffer.alloc(65_536);
  }
  const results = [];
  const { children, problems } = await run(
    async (job) => {
      for (const contents of ['small', endless(), 'later'])
        results.push(await job.addFile({ name: 'a', contents }));
    },
    { expandMebibytes: 2 },
  );
  expect(results).toEqual([{ fileId: children[0].id }, null, null]);
  expect(problems).toEqual([expect.stringContaining('size limit of 2.1 MB')]);
});
