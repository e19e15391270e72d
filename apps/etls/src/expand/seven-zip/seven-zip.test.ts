import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { NotYetError } from '#etl';
import { findProgram } from '../../common/programs/find.js';
import { cabOf, cpioOf, rarOf } from '../../testing/archives.js';
import { makeFolder, md5, startPipeline } from '../../testing/pipeline.js';
import { noise, tarOf } from '../../testing/samples.js';
import { expandEtl } from '../etl.js';
import { SEVEN_ZIP } from './formats.js';

const program = findProgram(...SEVEN_ZIP);
/** Some builds leave out RAR altogether. */
const listsRar = SEVEN_ZIP.flatMap((name) => findProgram(name) ?? []).some((file) =>
  / Rar5 +rar /.test(execFileSync(file, ['i']).toString()),
);
const WHEN = new Date('2020-02-03T04:05:06Z');

/** The files that 7-Zip makes, each step adding some files with some switches. */
function packed(name, ...steps) {
  const out = makeFolder();
  for (const [files, ...switches] of steps) {
    const cwd = makeFolder(files);
    for (const path of Object.keys(files)) utimesSync(`${cwd}/${path}`, WHEN, WHEN);
    execFileSync(program, ['a', ...switches, `${out}/${name}`, '*'], { cwd });
  }
  return Object.fromEntries(readdirSync(out).map((n) => [n, readFileSync(`${out}/${n}`)]));
}

describe.skipIf(!program)('with 7-Zip', () => {
  let pipeline;
  beforeAll(async () => {
    pipeline = await startPipeline(['load', 'identify', 'expand']);
  });
  const load = (files) => pipeline.load(makeFolder(files));
  const large = noise(300_000);
  const tree = { 'dir/é.txt': 'deep', large, empty: '', log: '- large\nERROR: x : large\n' };

  test.each([
    ['a.7z', 'a.7z', []],
    ['a.wim', 'a.wim', []],
    ['a.7z', 'a.7z.001', ['-v100k']],
  ])('opens %s as %s', async (name, first, switches) => {
    const { at, problems } = await load(packed(name, [tree, ...switches]));
    expect(problems).toEqual([]);
    for (const [path, contents] of Object.entries(tree))
      expect(at[`${first}/${path}`]).toMatchObject({ md5: md5(contents), origin: 'expanded' });
    expect(new Date(at[`${first}/large`].modifiedAt)).toEqual(WHEN);
  });

  test('names a compressed stream as its own tool would', async () => {
    const tar = await tarOf([[{ name: 'in' }, 'inside']]);
    const { at, problems } = await load({
      ...packed('a.txz', [{ tar }, '-txz']),
      ...packed('b.bin.bz2', [{ large }]),
    });
    expect(problems).toEqual([]);
    expect([at['a.txz/a.tar/in'].md5, at['b.bin.bz2/b.bin'].md5]).toEqual([
      md5('inside'),
      md5(large),
    ]);
  });

  test('follows the order of extraction, which in a cabinet is not that of its list', async () => {
    const { at, problems } = await load({ 'a.cab': cabOf({ z: 'one', a: 'two', m: 'three' }) });
    expect(problems).toEqual([]);
    expect(['z', 'a', 'm'].map((name) => at[`a.cab/${name}`].md5)).toEqual(
      ['one', 'two', 'three'].map(md5),
    );
  });

  test('keeps odd names and doubles apart, and follows no link', async () => {
    const { files, problems, notes } = await load({
      'a.cpio': cpioOf([
        ['twice', 'one'],
        ['link', '../x', 0o120777],
        ['new\nSize = 1', 'two'],
        ['twice', 'three'],
        ['pipe', '', 0o10644],
        ['caf\xe9', 'four'],
        ['../*', 'five'],
      ]),
    });
    expect(problems).toEqual([]);
    const read = files.filter(({ depth, kind }) => depth === 1 && kind === 'file');
    expect(read.map((file) => file.md5)).toEqual(['one', 'two', 'three', 'four', 'five'].map(md5));
    expect(notes).toEqual([
      'a.cpio/link: A link to ../x, which was not followed.',
      expect.stringMatching(/^a.cpio\/pipe: A special file/),
    ]);
  });

  test('reads past encrypted members, and asks for no password', async () => {
    const { at, problems } = await load({
      ...packed('a.7z', [{ a: 'hidden' }, '-px', '-mx0'], [{ b: large }, '-px'], [{ c: 'open' }]),
      ...packed('b.7z', [{ a: 'hidden' }, '-px', '-mhe']),
    });
    expect(at['a.7z/c'].md5).toBe(md5('open'));
    expect(problems).toEqual([
      'a.7z/a: It is encrypted.',
      'a.7z/b: It is encrypted.',
      'b.7z: It is encrypted, and so are the names of its members.',
    ]);
  });

  test('a member that ends early does not shift those after it', async () => {
    const text = Array.from({ length: 50_000 }, (_, n) => md5(`${n}`)).join('\n');
    const files = packed('a.7z', [{ a: text, b: 'same block' }], [{ c: large }]);
    files['a.7z'].fill(0xff, 400_000, 400_100);
    const { at, problems } = await load(files);
    expect(at['a.7z/c'].md5).toBe(md5(large));
    const kept = await pipeline.bytesOf(at['a.7z/a']);
    expect(kept.length).toBeLessThan(text.length);
    expect(kept.toString('latin1', 0, 500_000)).toBe(text.slice(0, 500_000));
    expect(problems).toEqual([
      expect.stringMatching(/^a.7z\/a: It is corrupt: .*Data Error.* bytes were recovered/),
      expect.stringMatching(/^a.7z\/b: It is corrupt/),
    ]);
  });

  test('whatever is cut short is a problem', async () => {
    const parts = packed('v.7z', [{ large }, '-v100k']);
    delete parts['v.7z.003'];
    const half = (bytes) => bytes.subarray(0, bytes.length / 2);
    const { problems } = await load({
      ...parts,
      'a.7z': half(packed('a.7z', [tree])['a.7z']),
      'b.xz': half(packed('b.xz', [{ large }])['b.xz']),
      'c.cpio': half(cpioOf([['in', large]])),
    });
    const named = new Set(problems.map((text) => /^[^/:]*/.exec(text)[0]));
    expect([...named]).toEqual(['a.7z', 'b.xz', 'c.cpio', 'v.7z.001']);
    expect(problems.join()).not.toContain('scratch');
  });

  test('a RAR member that cannot be unpacked is a problem, and the others are read', async () => {
    const { at, problems } = await load({
      'a.rar': rarOf([
        { name: 'packed', data: 'not really', whole: large, method: 0x33 },
        { name: 'stored', data: 'plain' },
      ]),
    });
    expect(at['a.rar/stored']?.md5).toBe(listsRar ? md5('plain') : undefined);
    expect(problems).toEqual([expect.stringMatching(/^a.rar(\/packed)?: .*(RAR codec|corrupt)/)]);
  });

  test.skipIf(!listsRar).each([
    ['a.part1.rar', 'a.part2.rar', 0x11],
    ['a.rar', 'a.r00', 0x01],
  ])('opens the volumes %s and %s', async (first, second, flags) => {
    const piece = (split, data) => [{ name: 'in', data, whole: large, split }];
    const head = rarOf(piece(2, large.subarray(0, 1000)), { flags: flags | 0x100, hasNext: true });
    const tail = rarOf(piece(1, large.subarray(1000)), { flags });
    const { at, problems } = await load({ [first]: head, [second]: tail });
    expect([at[`${first}/in`].md5, problems]).toEqual([md5(large), []]);
    expect((await load({ [first]: head })).problems).not.toEqual([]);
    expect((await load({ [second]: tail })).problems).toEqual([
      expect.stringContaining('its first part is missing'),
    ]);
  });

  test.skipIf(!findProgram('zip'))('opens a split zip', async () => {
    const [cwd, out] = [makeFolder(tree), makeFolder()];
    execFileSync('zip', ['-r', '-s', '100k', `${out}/a.zip`, '.'], { cwd });
    const { files, problems } = await pipeline.load(out);
    expect(problems).toEqual([]);
    expect(files.filter(({ path }) => path.endsWith('/large'))).toMatchObject([
      { md5: md5(large) },
    ]);
  });

  test('passes on what follows the end', async () => {
    const { 'a.7z': archive } = packed('a.7z', [tree]);
    const { at, problems } = await load({ 'a.7z': Buffer.concat([archive, Buffer.from('%PDF')]) });
    expect([at[`a.7z/after-the-end-${archive.length}`].md5, problems]).toEqual([md5('%PDF'), []]);
  });

  test('a try that goes on from a checkpoint passes over what it has', async () => {
    const resumed = await startPipeline(['load', 'identify']);
    await resumed.run({
      ...expandEtl,
      async handle(job) {
        const checkpoint = async (state) => {
          await job.checkpoint(state);
          if (job.resumeFrom === undefined) throw new NotYetError('Interrupted');
        };
        await expandEtl.handle(Object.create(job, { checkpoint: { value: checkpoint } }));
      },
    });
    const members = Array.from({ length: 2050 }, (_, n) => [`${n}`, `text ${n}`]);
    const { files, problems } = await resumed.load(makeFolder({ 'a.cpio': cpioOf(members) }));
    expect(problems).toEqual([]);
    expect(files.slice(2).map((file) => file.md5)).toEqual(members.map(([, text]) => md5(text)));
  });

  test('stops a stream of unknown size at the limit', async () => {
    const limited = await startPipeline(['load', 'identify']);
    await limited.run('expand', { expandMebibytes: 1 });
    const files = packed('a.bz2', [{ zeros: Buffer.alloc(4 * 2 ** 20) }]);
    const { problems } = await limited.load(makeFolder(files));
    expect(problems).toEqual([expect.stringMatching(/^a.bz2: .*size limit of 1 MB/)]);
  });
});
