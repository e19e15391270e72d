import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, symlinkSync, truncateSync, utimesSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { findProgram } from '../../common/programs/find.js';
import { makeFolder, md5, startPipeline } from '../../testing/pipeline.js';
import { jpegOf, noise } from '../../testing/samples.js';

const MIB = 2 ** 20;
const WRITTEN = new Date('2019-03-04T05:06:08Z');
const LETTER = 'harbour at dawn\n'.repeat(100);
const ERASED = 'burn after reading\n'.repeat(200);

const toolAt = (name) => findProgram(name, `/usr/sbin/${name}`);
const lacks = (...names) => !['fls', 'fiwalk', ...names].every(toolAt);

/** A folder of files, in which to run the programs that make an image. */
function workshop(files = {}) {
  const cwd = makeFolder(files);
  for (const name of Object.keys(files)) utimesSync(join(cwd, name), WRITTEN, WRITTEN);
  const env = { ...process.env, TZ: 'UTC' };
  return {
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name)),
    run: (name, args, input?) =>
      execFileSync(toolAt(name), args, { cwd, env, input, stdio: 'pipe' }),
  };
}

function fatImage() {
  const { run, read } = workshop({ 'letter.txt': LETTER, 'long erased name.txt': ERASED });
  run('mkfs.vfat', ['-C', '-n', 'STICK', 'fs', '1024']);
  run('mmd', ['-i', 'fs', '::books']);
  run('mcopy', ['-m', '-i', 'fs', 'letter.txt', 'long erased name.txt', '::books/']);
  run('mdel', ['-i', 'fs', '::books/long erased name.txt']);
  return read('fs');
}

/** `commands` are for debugfs. */
function extImage(files, commands = [], prepare = (_path) => {}, type = 'ext2') {
  const { run, read, path } = workshop(
    Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`tree/${name}`, bytes])),
  );
  prepare(path);
  run('mke2fs', ['-q', '-t', type, '-d', 'tree', 'fs', '1M']);
  run('debugfs', ['-w', '-f', '-', 'fs'], commands.join('\n'));
  return read('fs');
}

/** A disk of 6 MiB. `contents` go at their MiB, and each of `listed` is a partition of 1 MiB. */
function diskOf(label, listed, contents) {
  const disk = Buffer.alloc(6 * MIB);
  for (const [at, bytes] of Object.entries(contents)) bytes.copy(disk, Number(at) * MIB);
  const { run, read } = workshop({ disk });
  const table = [`label: ${label}`, ...listed.map((at) => `${at * 2048},2048`)].join('\n');
  run('sfdisk', ['--wipe', 'never', '--wipe-partitions', 'never', 'disk'], table);
  return read('disk');
}

function acquire(disk, ...flags) {
  const { run, read } = workshop({ 'in.dd': disk });
  run('ewfacquire', ['-u', '-q', '-t', 'disk', ...flags, 'in.dd']);
  return read;
}

let pipeline;
beforeAll(async () => {
  pipeline = await startPipeline(['load', 'identify', 'expand', 'carve']);
});
afterEach(() => vi.unstubAllEnvs());
const load = (files) => pipeline.load(makeFolder(files));

/** Puts a shell script in the place of a program. */
function replaceProgram(name, script) {
  const folder = makeFolder({ [name]: `#!/bin/sh\n${script}` });
  chmodSync(join(folder, name), 0o755);
  vi.stubEnv('PATH', folder + delimiter + process.env.PATH);
}

describe.skipIf(lacks('mkfs.vfat', 'mcopy'))('FAT', () => {
  test('gives live and deleted files with their times, in any time zone', async () => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    const { at, files, problems, notes } = await load({ 'a.img': fatImage() });
    expect([problems, notes]).toEqual([[], []]);
    expect(files.filter((file) => file.parentId === at['a.img'].id)).toMatchObject([
      { md5: md5(LETTER), origin: 'expanded' },
      { md5: md5(ERASED), origin: 'undeleted' },
    ]);
    expect(new Date(at['a.img/books/long erased name.txt'].modifiedAt)).toEqual(WRITTEN);
  });

  test.each(['icat', 'fiwalk'])('small files come out the same when %s fails', async (name) => {
    replaceProgram(name, 'exit 1');
    const { at, problems } = await load({ 'a.img': fatImage() });
    expect(problems).toEqual([]);
    expect(at['a.img/books/letter.txt'].md5).toBe(md5(LETTER));
    expect(at['a.img/books/long erased name.txt'].md5).toBe(md5(ERASED));
  });

  test('a split image is read across its parts', async () => {
    const image = fatImage();
    const cut = image.indexOf(LETTER) + 512;
    const { at, problems } = await load({
      'a.001': image.subarray(0, cut),
      'a.002': image.subarray(cut),
    });
    expect(problems).toEqual([]);
    expect(at['a.001/books/letter.txt'].md5).toBe(md5(LETTER));
  });

  test('an image that is cut short is a problem, and so is each file that it cuts', async () => {
    const image = fatImage();
    const cut = image.indexOf(ERASED) + 512;
    const { at, problems } = await load({ 'a.img': image.subarray(0, cut) });
    expect(problems).toContain(`a.img: The image is cut short: ${MIB - cut} bytes are missing.`);
    expect(problems).toContainEqual(expect.stringMatching(/^a.img\/books\/long erased name.txt: /));
    expect(at['a.img/books/letter.txt'].md5).toBe(md5(LETTER));
  });

  test('a folder that cannot be read is a problem', async () => {
    const image = fatImage();
    const folder = image.indexOf('.          \x10');
    const { problems } = await load({ 'a.img': image.fill(0, folder, folder + 2048) });
    expect(problems).toEqual(['a.img: The Sleuth Kit cannot read the folder "books".']);
  });
});

describe.skipIf(lacks('mke2fs', 'debugfs'))('ext', () => {
  test('no name can pass for something else', async () => {
    const names = ['a|b|1', 'x (deleted)', 'line\nr * 12:\tbreak', 'é -> y', '-rf'];
    const image = extImage(Object.fromEntries(names.map((name) => [name, name])), [], (path) =>
      symlinkSync('/etc/<passwd>', path('tree/link')),
    );
    const { at, problems, notes } = await load({ 'a.img': image });
    expect(problems).toEqual([]);
    for (const name of names) {
      const file = at[`a.img/${name.replace(/[\n\t]/g, '^')}`];
      expect(file).toMatchObject({ md5: md5(name), origin: 'expanded' });
    }
    expect(notes).toEqual(['a.img/link: A link to /etc/<passwd>, which was not followed.']);
  });

  test('a deleted file whose blocks are in use again is a problem', async () => {
    const files = { gone: ERASED, reused: LETTER };
    const block = extImage(files).indexOf(LETTER) / 1024;
    const { at, problems } = await load({
      'a.img': extImage(files, ['rm gone', 'rm reused', `setb ${block + 1}`]),
    });
    const deleted = Object.values(at).filter((file) => file.origin === 'undeleted' && file.md5);
    expect(deleted.map((file) => file.md5).sort()).toEqual([md5(ERASED), md5(LETTER)].sort());
    const { path } = deleted.find((file) => file.md5 === md5(LETTER));
    expect(problems).toEqual([
      expect.stringContaining(`${path.split('/').at(-1)}: Blocks of this`),
    ]);
  });

  test('a file that no folder names is still found', async () => {
    const { at } = await load({ 'a.img': extImage({ lost: LETTER }, ['unlink lost']) });
    expect(at['a.img/$Unnamed/12'].md5).toBe(md5(LETTER));
  });

  test('a vast sparse file does not keep the others from being read', async () => {
    const image = extImage(
      { a: ERASED, b: LETTER, c: ERASED },
      [],
      (path) => truncateSync(path('tree/b'), 2 ** 30),
      'ext4',
    );
    const { at, problems } = await load({ 'a.img': image });
    expect(problems).toEqual([expect.stringMatching(/^a.img\/b: /)]);
    expect([at['a.img/a'].md5, at['a.img/c'].md5]).toEqual([md5(ERASED), md5(ERASED)]);
  });
});

test.skipIf(lacks('mkfs.ntfs', 'ntfscp'))('NTFS gives each stream of a file', async () => {
  const short = LETTER.slice(0, 500);
  const { run, read } = workshop({ fs: Buffer.alloc(2 * MIB), short, hidden: ERASED });
  run('mkfs.ntfs', ['-F', '-Q', '-q', 'fs']);
  run('ntfscp', ['fs', 'short', 'a.txt']);
  run('ntfscp', ['-N', 'secret', 'fs', 'hidden', 'a.txt']);
  run('ntfscp', ['fs', 'short', 'b.txt']);
  const { at, problems } = await load({ 'a.img': read('fs') });
  expect(problems).toEqual([]);
  expect(['a.txt', 'a.txt:secret'].map((name) => at[`a.img/${name}`].md5)).toEqual([
    md5(short),
    md5(ERASED),
  ]);
  expect(at['a.img/$BadClus:$Bad']).toBeUndefined();

  // A file within its record is read without icat, across the end of a sector.
  replaceProgram('icat', 'exit 1');
  expect((await load({ 'a.img': read('fs') })).at['a.img/b.txt'].md5).toBe(md5(short));
});

describe.skipIf(lacks('mkfs.vfat', 'mcopy', 'sfdisk', 'ewfacquire'))('a whole disk', () => {
  test.each(['dos', 'gpt'])('each %s partition is read or reported', async (label) => {
    const disk = diskOf(label, [1, 2, 3], { 1: fatImage(), 2: noise(MIB), 4: fatImage() });
    const { at, problems, notes } = await load({ 'a.dd': disk });
    expect(at['a.dd/partition-1/books/letter.txt'].md5).toBe(md5(LETTER));
    expect(at[`a.dd/unlisted-at-${4 * MIB}/books/letter.txt`].md5).toBe(md5(LETTER));
    expect(problems).toEqual([expect.stringMatching(/partition-2.* has no file system that can/)]);
    expect(notes).toContainEqual(expect.stringMatching(/partition-3.* holds only zeros/));
  });

  test('what no file of an E01 holds is carved', async () => {
    const [outside, free] = [jpegOf(3000), jpegOf(4000)];
    const fat = fatImage();
    free.copy(fat, MIB / 2);
    const read = acquire(diskOf('gpt', [1], { 1: fat, 4: outside }), '-c', 'fast');
    const { at, files, problems } = await load({ evidence: read('disk.E01') });
    expect(problems).toEqual([]);
    expect(at['evidence/partition-1/books/long erased name.txt'].md5).toBe(md5(ERASED));
    const carved = files.filter((file) => file.origin === 'carved').map((file) => file.md5);
    expect(carved).toEqual(expect.arrayContaining([md5(outside), md5(free)]));
  });

  test('an encrypted partition of an E01 is a problem, and is kept', async () => {
    const luks = Buffer.concat([Buffer.from('LUKS\xba\xbe\0\x01', 'latin1'), noise(MIB - 8)]);
    const read = acquire(diskOf('dos', [1], { 1: luks }));
    const { at, problems } = await load({ 'a.E01': read('disk.E01') });
    expect(problems).toEqual([expect.stringMatching(/partition-1.* has no file system/)]);
    expect(at['a.E01/partition-1.dd'].md5).toBe(md5(luks));
  });

  test('an E01 is read across its segments, and a missing one is a problem', async () => {
    const read = acquire(diskOf('dos', [4], { 4: fatImage() }), '-c', 'none', '-S', '4MiB');
    const whole = await load({ 'a.E01': read('disk.E01'), 'a.E02': read('disk.E02') });
    expect(whole.problems).toEqual([]);
    expect(whole.at['a.E01/partition-1/books/letter.txt'].md5).toBe(md5(LETTER));
    const { problems } = await load({ 'a.E01': read('disk.E01') });
    expect(problems).toContainEqual(expect.stringMatching(/^a.E01: The image /));
  });

  test('an E01 that is cut short is a problem', async () => {
    const image = acquire(fatImage(), '-c', 'none')('disk.E01');
    const { problems } = await load({ 'a.E01': image.subarray(0, MIB / 2) });
    expect(problems).toContainEqual(expect.stringMatching(/^a.E01: The image /));
  });

  test('one wrong byte in an E01 is a problem', async () => {
    const image = acquire(fatImage(), '-c', 'none')('disk.E01');
    image[image.indexOf(LETTER)] ^= 1;
    const { problems } = await load({ 'a.E01': image });
    expect(problems).toContainEqual(expect.stringMatching(/^a.E01: The image is damaged/));
  });

  test('a Sleuth Kit without libewf is named as the cause', async () => {
    const image = acquire(fatImage())('disk.E01');
    replaceProgram('img_stat', 'echo "Unsupported image type: ewf" >&2; exit 1');
    const { problems } = await load({ 'a.E01': image });
    expect(problems).toEqual([expect.stringContaining('built without libewf')]);
  });
});
