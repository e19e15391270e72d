import { createHash, randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { createCodec } from '../index.js';
import { ETL, FILE, rowWith } from '../testing/samples.js';

const codec = createCodec();
const FileID = 'face1234-0000-0000-0000-000000000000';
const status = (columns) =>
  codec.decodeRow(rowWith({ FileID, MD5: 'Hasher', ...columns }), { statusQueue: true });
const ticks = (iso) => BigInt(Date.parse(iso) - Date.parse('1601-01-01T00:00Z')) * 10_000n;

test('a named FACE row with a depot id is a status message, on the status queue only', () => {
  expect(status({ DepotID: ETL })).toMatchObject({ kind: 'status', name: 'Hasher' });
  expect(codec.decodeRow(rowWith({ FileID, MD5: 'Hasher', DepotID: ETL })).kind).toBe('unknown');
});

test.each([
  ['2026-12-24T13:05:00Z', '2026-12-24T13:05:00Z'],
  ['20261224T130500Z', '2026-12-24T13:05:00Z'],
  ['2026-12-24T13:05:00.1230000-05:30', '2026-12-24T18:35:00.123Z'],
  ['2026-12-24 13:05:00.123+01', '2026-12-24T12:05:00.123Z'],
  ['12/24/2026 1:05:00 PM', '2026-12-24T13:05:00Z'],
  ['3/4/2026, 12:05\u202fAM', '2026-03-04T00:05:00Z'],
  ['24/12/2026 1:05:00 pm', '2026-12-24T13:05:00Z'],
  ['03.04.2026 13:05:00', '2026-04-03T13:05:00Z'],
  ['Thu, 24 Dec 2026 13:05:00 +0100', '2026-12-24T12:05:00Z'],
  ['24 Dec 2026 13:05 EST', '2026-12-24T18:05:00Z'],
  ['Thu Dec 24 13:05:00 2026', '2026-12-24T13:05:00Z'],
])('Received written as %s is a FILETIME', (DepotFilename, iso) =>
  expect(status({ DepotFilename }).received).toBe(ticks(iso)),
);

test.each(['12x', '-5', '1.5', 'file 12', '2026-02-30 10:00', '2026-12-24 25:00', '0001-01-01'])(
  'Received written as %s is an error',
  (DepotFilename) => expect(() => status({ DepotFilename })).toThrow(/^Received/),
);

const contentsOf = (columns) =>
  Buffer.from(codec.decodeRow(rowWith({ FileID: FILE.fileId, ...columns })).contents);

test.each(['', '\\x', '0x'])('hex after "%s" gives the bytes that the row describes', (prefix) => {
  for (const size of [1, 2, 3, 55, 56, 64, 119, 31_999]) {
    const bytes = randomBytes(size);
    const row = { Length: `${size}`, MD5: createHash('md5').update(bytes).digest('hex') };
    for (const hex of [bytes.toString('hex'), bytes.toString('hex').toUpperCase()])
      expect(contentsOf({ ...row, 'File Contents': prefix + hex }).equals(bytes)).toBe(true);
  }
});

test('the start of a file in hex is known by its signature', () => {
  const row = { Length: '900', Signature: 0x25504446, 'File Contents': '255044462d31' };
  expect(contentsOf(row).toString()).toBe('%PDF-1');
});

test('base64 that has only hex digits stays base64', () => {
  for (const Length of ['4', '6', '900'])
    expect(contentsOf({ Length, MD5: FILE.md5, 'File Contents': 'AAAAAAAA' })).toEqual(
      Buffer.alloc(6),
    );
});
