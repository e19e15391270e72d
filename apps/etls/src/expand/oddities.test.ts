import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { noise, tarOf, zipOf } from '../testing/samples.js';
import { ArchiveBytes } from './archive-bytes.js';
import { gzipMembers } from './gzip.js';
import { tarMembers } from './tar.js';
import { zipMembers } from './zip.js';

const join = (...parts) =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)),
  );
const gzip = (archive, note) => gzipMembers(archive, 'a.gz', note);

async function open(membersOf, contents) {
  const message = { contents, length: BigInt(contents.length) };
  const archive = new ArchiveBytes({ message, signal: new AbortController().signal } as never);
  const found = { members: [], files: {}, notes: [], errors: [] };
  try {
    for await (const member of membersOf(archive, (note) => found.notes.push(note))) {
      const chunks = [];
      try {
        for await (const chunk of member.read()) chunks.push(chunk);
      } catch (error) {
        found.errors.push(error.message);
      }
      found.members.push(member);
      found.files[member.name.toString()] = Buffer.concat(chunks).toString('latin1');
    }
  } catch (error) {
    found.errors.push(error.message);
  }
  return found;
}

/** A zip as the specification lays it out, with no Zip64, for what a library would not write. */
function rawZip(entries) {
  const [locals, records] = [[], []];
  let offset = 0;
  for (const {
    name,
    data = '',
    packed = data,
    method = 0,
    flags = 0,
    date = 33,
    isHidden,
  } of entries) {
    const shared = Buffer.alloc(26);
    [20, flags, method, 0, date].forEach((value, index) => shared.writeUInt16LE(value, 2 * index));
    [crc32(join(data)), packed.length, data.length, name.length].forEach((value, index) =>
      shared.writeUInt32LE(value, 10 + 4 * index),
    );
    const rest = Buffer.alloc(14);
    rest.writeUInt32LE(offset, 10);
    if (!isHidden) records.push(join('PK\x01\x02\x14\0', shared, rest, name));
    locals.push(join('PK\x03\x04', shared, name, packed));
    offset += locals.at(-1).length;
  }
  const [directory, end] = [Buffer.concat(records), Buffer.alloc(18)];
  for (const at of [4, 6]) end.writeUInt16LE(records.length % 65_536, at);
  end.writeUInt32LE(directory.length, 8);
  end.writeUInt32LE(offset, 12);
  return join(Buffer.concat(locals), directory, 'PK\x05\x06', end);
}

const files = { a: 'one', b: 'two' };
const zip = await zipOf(files);

test.each([
  ['padding', join(zip, Buffer.alloc(200_000)), []],
  [
    'a prefix',
    join('stub PK\x03\x04', noise(90), zip),
    ['It has 99 bytes before its first entry.'],
  ],
  ['trailing bytes', join(zip, 'xyz'), [expect.stringContaining('3 more bytes after its end')]],
])('a zip with %s is read whole', async (_, bytes, notes) => {
  const found = await open(zipMembers, bytes);
  expect([found.files, found.notes, found.errors]).toEqual([files, notes, []]);
});

test('a second zip after the first becomes a member', async () => {
  const second = await zipOf({ c: 'three' });
  expect((await open(zipMembers, join(zip, second))).files).toEqual({
    ...files,
    [`after-the-end-${zip.length}`]: second.toString('latin1'),
  });
});

test('a count that has wrapped loses no entry', async () => {
  const entries = Array.from({ length: 65_538 }, (_, n) => ({ name: `${n}` }));
  const { members, errors } = await open(zipMembers, rawZip(entries));
  expect([members.length, errors]).toEqual([65_538, []]);
});

test('entries that the directory omits come last, so that the others keep their ids', async () => {
  const { members } = await open(
    zipMembers,
    rawZip([{ name: 'x', isHidden: true }, { name: 'y' }]),
  );
  expect(members.map(({ name, note }) => [name.toString(), note])).toEqual([
    ['y', undefined],
    ['x', "The zip's directory does not list it."],
  ]);
});

test('a zip whose directory is cut off gives its entries, and an error', async () => {
  const found = await open(zipMembers, zip.subarray(0, -30));
  expect([found.files, found.errors]).toEqual([files, [expect.stringContaining('is missing')]]);
});

test('names of different bytes stay different', async () => {
  const names = [{ name: 'caf\x82' }, { name: 'caf\xc3\xa9' }, { name: '\xe0', flags: 0x800 }];
  const { members } = await open(zipMembers, rawZip(names));
  expect(members.map(({ name }) => name)).toEqual([
    Buffer.from('café'),
    Buffer.from('café (at offset 34)'),
    Buffer.from([0xe0]),
  ]);
});

test('an encrypted OpenDocument file is a problem, and a plain one is not', async () => {
  const mimetype = { name: 'mimetype', data: 'application/vnd.oasis.opendocument.text' };
  const problemOf = async (data) =>
    (await open(zipMembers, rawZip([mimetype, { name: 'content.xml', data }]))).members[1].problem;
  expect(await problemOf('\x8a\x01\xf3')).toBe('It is encrypted.');
  expect(await problemOf('<?xml')).toBeUndefined();
});

test('an impossible date is left out', async () => {
  const dates = [0, 2 * 32 + 30, 2 * 32 + 29].map((date) => ({ name: 'a', date }));
  const { members } = await open(zipMembers, rawZip(dates));
  expect(members.map(({ modifiedAt }) => modifiedAt?.toISOString())).toEqual([
    undefined,
    undefined,
    '1980-02-29T00:00:00.000Z',
  ]);
});

test('Deflate64 is read, with its long matches', async () => {
  // Without a match of 258 bytes, what zlib writes is Deflate64 as well.
  const hex = noise(300_000).toString('hex');
  // In the order of the stream: a last, fixed block; "a"; length 3 + 65,535; distance 1; the end.
  const bits = ['110', '10010001', '11000101', '1'.repeat(16), '00000', '0000000', '0'].join('');
  const long = Buffer.from(
    bits.match(/.{8}/g).map((byte) => parseInt([...byte].reverse().join(''), 2)),
  );
  const entries = [
    { name: 'hex', method: 9, data: hex, packed: deflateRawSync(hex) },
    { name: 'stored', method: 9, data: hex, packed: deflateRawSync(hex, { level: 0 }) },
    { name: 'long', method: 9, data: 'a'.repeat(65_539), packed: long },
  ];
  const found = await open(zipMembers, rawZip(entries));
  expect(found.errors).toEqual([]);
  for (const { name, data } of entries) expect(found.files[name] === data).toBe(true);
});

test.each([30, 300_000])(
  'a gzip of %i bytes is read past padding and up to other bytes',
  async (size) => {
    const data = noise(size).toString('latin1');
    const found = await open(gzip, join(gzipSync(join(data)), '\0\0', gzipSync('more'), 'xyz'));
    expect(found.files['a'] === `${data}more`).toBe(true);
    expect([found.notes, found.errors]).toEqual([[expect.stringContaining('3 more bytes')], []]);
  },
);

test('a gzip with a wrong checksum or a damaged block keeps what can be read', async () => {
  const wrong = gzipSync('payload');
  wrong[wrong.length - 8] ^= 1;
  expect(await open(gzip, wrong)).toMatchObject({
    files: { a: 'payload' },
    errors: ['its checksum is wrong'],
  });
  const damaged = join(
    wrong.subarray(0, 10),
    '\0\xe8\x03\x17\xfc',
    'x'.repeat(1000),
    '\xff'.repeat(20),
  );
  const { files, errors } = await open(gzip, damaged);
  expect(errors).toEqual(['invalid block type']);
  expect(files['a']).toMatch(/^x{984,1000}$/);
});

test('bytes after the end of a tar are noted', async () => {
  const found = await open(tarMembers, join(await tarOf([[{ name: 'a' }, 'one']]), 'xyz'));
  expect(found).toMatchObject({
    files: { a: 'one' },
    notes: [expect.stringContaining('3 more bytes')],
    errors: [],
  });
});

test.each([
  ['between its members', 1024, 2048, ['a', 'c']],
  ['from its second member to its end', 1024, undefined, ['a']],
])('a tar that is zeroed %s is damaged, and the rest is read', async (_, from, to, names) => {
  const members = [
    [{ name: 'a' }, 'one'],
    [{ name: 'b' }, 'two'],
    [{ name: 'c' }, 'x'.repeat(12_000)],
  ];
  const archive = Buffer.from(await tarOf(members)).fill(0, from, to);
  const found = await open(tarMembers, archive);
  expect([Object.keys(found.files), found.errors]).toEqual([
    names,
    [expect.stringContaining('are zeros')],
  ]);
});

test('a longer run of bytes after an archive becomes a member', async () => {
  const found = await open(
    tarMembers,
    join(await tarOf([[{ name: 'a' }, 'one']]), 'x'.repeat(600)),
  );
  expect(Object.keys(found.files)).toEqual(['a', 'after-the-end-2048']);
});
