import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, renameSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { basename, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { makeFolder, md5, startPipeline } from '../testing/pipeline.js';
import { noise } from '../testing/samples.js';

const onLinux = test.runIf(process.platform === 'linux');
const home = makeFolder({ 'beside.txt': 'loaded' });
let pipeline;
beforeAll(async () => {
  pipeline = await startPipeline(['load'], join(home, 'data'));
});

const sentFor = (mediaId) =>
  pipeline.rows('SELECT * FROM identify WHERE "MediaID" = $1 ORDER BY "Length"', [mediaId]);

test('catalogues a tree, stores its contents and sends each file on', async () => {
  const large = noise(3_500_000);
  const root = makeFolder({ empty: '', 'a/b/small.txt': 'hi', 'a/large.bin': large });
  const { at, files, mediaId, problems, notes } = await pipeline.load(root);

  expect(Object.keys(at).sort()).toEqual(['', 'a', 'a/b', 'a/b/small.txt', 'a/large.bin', 'empty']);
  expect(files[0]).toMatchObject({
    path: basename(root),
    parentId: null,
    kind: 'folder',
    md5: null,
  });
  expect(at['a/large.bin']).toMatchObject({ parentId: at.a.id, size: 3_500_000, md5: md5(large) });
  expect(md5(await pipeline.bytesOf(at['a/large.bin']))).toBe(md5(large));
  expect(at.empty).toMatchObject({ md5: md5(''), place: null });
  expect([problems, notes]).toEqual([[], []]);

  const [empty, small, big] = await sentFor(mediaId);
  expect(empty).toMatchObject({ Offset: '0', Length: '0', DepotFilename: '', MD5: ' '.repeat(32) });
  expect(small).toMatchObject({ Signature: 0x68690000, 'File Contents': btoa('hi') });
  expect(big).toMatchObject({ Signature: large.readInt32BE(), MD5: md5(large) });
});

test('loads a single file', async () => {
  const { files } = await pipeline.load(join(makeFolder({ 'one.txt': '1' }), 'one.txt'));
  expect(files).toMatchObject([{ path: 'one.txt', parentId: null, md5: md5('1') }]);
});

test('a second try adds only what the first did not reach', async () => {
  const names = Array.from({ length: 700 }, (_, n) => [`wide/${n}`, `file ${n}`]);
  const root = makeFolder(Object.fromEntries(names));
  const { mediaId } = await pipeline.load(root);
  writeFileSync(join(root, 'wide', 'late'), 'late');
  const { files } = await pipeline.load(root, mediaId);
  expect(files).toHaveLength(703);
  expect(await sentFor(mediaId)).toHaveLength(701);
});

onLinux('links, pipes and sockets are catalogued and noted, never opened', async () => {
  const root = makeFolder();
  symlinkSync('.', join(root, 'loop'));
  execFileSync('mkfifo', [join(root, 'pipe')]);
  const server = createServer().listen(join(root, 'socket'));
  await once(server, 'listening');
  const { files, notes, problems } = await pipeline.load(root).finally(() => server.close());
  expect(files.map((file) => file.kind).sort()).toEqual(['fifo', 'folder', 'link', 'socket']);
  expect(notes).toEqual([
    'loop: A link to ., which was not followed.',
    'pipe: A named pipe, which was not opened.',
    'socket: A socket, which was not opened.',
  ]);
  expect(problems).toEqual([expect.stringContaining('It holds no file')]);
});

onLinux('odd names are kept apart, with their exact bytes', async () => {
  const root = makeFolder({ 'line\nbreak': '1', 'caf\\xE9': '2' });
  const folder = Buffer.concat([Buffer.from(`${root}/caf`), Buffer.from([0xe9])]);
  mkdirSync(folder);
  writeFileSync(Buffer.concat([folder, Buffer.from('/é')]), '3');
  const { files, at } = await pipeline.load(root);
  expect(files).toHaveLength(5);
  expect([at['line\nbreak'].md5, at['caf\\xE9/é'].md5]).toEqual([md5('1'), md5('3')]);
  const raw = await pipeline.rows('SELECT raw_name FROM les.file WHERE raw_name IS NOT NULL');
  expect(raw).toEqual([{ raw_name: Buffer.from('caf\xe9', 'latin1') }]);
});

onLinux('reaches files deeper than the longest path that the system takes', async () => {
  const root = makeFolder({ 'top/deep.txt': 'deep' });
  const [top, spare, name] = [join(root, 'top'), join(root, 'spare'), 'n'.repeat(200)];
  for (let level = 0; level < 50; level++) {
    mkdirSync(spare);
    renameSync(top, join(spare, name));
    renameSync(spare, top);
  }
  const { files, problems } = await pipeline.load(root);
  // Node cannot remove such a tree.
  execFileSync('rm', ['-r', top]);
  expect(problems).toEqual([]);
  expect(files).toHaveLength(53);
  expect(files.at(-1)).toMatchObject({ md5: md5('deep') });
});

test('never loads its own folder', async () => {
  const { at, notes } = await pipeline.load(home);
  expect(Object.keys(at).sort()).toEqual(['', 'beside.txt', 'data']);
  expect(notes).toEqual(["data: One of Les's own folders, which is never loaded."]);
  expect((await pipeline.load(pipeline.depotDir)).problems).toHaveLength(1);
});

test('contents that another media has are not stored again', async () => {
  const contents = { small: noise(5000, 'shared'), large: noise(2_000_000, 'shared') };
  const stored = () =>
    readdirSync(pipeline.depotDir)
      .map((name) => statSync(join(pipeline.depotDir, name)).size - 65_536)
      .reduce((a, b) => a + b);
  const first = await pipeline.load(makeFolder(contents));
  const before = stored();
  const second = await pipeline.load(makeFolder(contents));
  expect(stored()).toBe(before);
  expect(second.at.large.place).toEqual(first.at.large.place);
});

test('a path that is not there becomes a dead letter that names it', async () => {
  const { mediaId } = await pipeline.load(join(home, 'gone'));
  const letters = await pipeline.rows('SELECT reason FROM les.dead_letter WHERE media_id = $1', [
    mediaId,
  ]);
  expect(letters[0].reason).toMatch(/gone cannot be loaded: no such file or directory/);
});
