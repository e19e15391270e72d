import { describe, expect, test } from 'vitest';
import {
  createCodec,
  FRAME_LAYOUT,
  NIL_GUID,
  STATUS_FRAME_LAYOUT,
  statusMessage,
} from '../index.js';
import { DELIVERY, ETL, FILE, fixture, MEDIA } from '../testing/samples.js';

const codec = createCodec();
const vector = (index) =>
  Uint8Array.from(fixture('frames.bin').subarray(index * 440, (index + 1) * 440));

describe('frames laid out by a C compiler', () => {
  const status = {
    kind: 'status',
    fileId: 'face0102-0304-4506-8708-090a0b0c0d0e',
    pid: 4242,
    sent: 0n,
    received: 0n,
    ...DELIVERY,
  };
  const dump = 'dddddddd-dddd-dddd-dddd-dddddddddddd';
  const listed = [
    FILE,
    {
      ...status,
      signal: 'ping',
      name: 'Ping',
      etlId: ETL,
      mediaId: MEDIA,
      stage: 4,
      sent: 9007199254740993n,
      received: 1234n,
    },
    { ...status, signal: 'dump', name: 'Dump', etlId: dump, mediaId: dump, stage: 253 },
    {
      ...status,
      signal: 'verbose-on',
      name: 'Set Verbose On',
      etlId: '56565656-5656-5656-5656-565656565656',
      mediaId: '4e4e4e4e-4e4e-4e4e-4e4e-4e4e4e4e4e4e',
      stage: 200,
    },
    {
      kind: 'maintenance',
      task: 'import-tpif',
      path: 'E:\\Exports\\phone.tpif',
      target: 'media',
      targetId: MEDIA,
      reindex: true,
      ...DELIVERY,
    },
    { kind: 'empty', ...DELIVERY, priority: 0 },
  ];

  test.each(listed.map((message, index) => [index, message]))(
    'frame %i decodes as listed',
    (index, message) => {
      expect(codec.decodeFrame(vector(index))).toEqual(message);
    },
  );

  test.each([0, 5])('frame %i is written byte for byte', (index) => {
    expect(codec.encodeFrame(listed[index])).toEqual(vector(index));
  });

  test('RFC order reads the same bytes as other ids', () => {
    const message = createCodec({ guidOrder: 'rfc' }).decodeFrame(vector(0));
    expect(message.fileId).toBe('03020100-0504-0746-8809-0a0b0c0d0e0f');
  });
});

test.each([
  [FRAME_LAYOUT, 440],
  [STATUS_FRAME_LAYOUT, 120],
])('layout %# covers every byte once', (layout, size) => {
  const ends = layout.map((field) => field.offset + field.size);
  expect([...layout.map((field) => field.offset), size]).toEqual([0, ...ends]);
});

test('the status structure has its members where C puts them', () => {
  const message = statusMessage({
    signal: 'idle',
    etlId: ETL,
    mediaId: MEDIA,
    sent: 1n,
    received: 2n,
    stage: 3,
    pid: 4,
  });
  const expected =
    'a3a2a1a0a5a4a746a8a9aaabacadaeaf2322212025242746a8292a2b2c2d2e2f' +
    '01000000000000000200000000000000030000000400000049646c65';
  expect(Buffer.from(codec.encodeStatusFrame(message)).toString('hex')).toBe(
    expected.padEnd(240, '0'),
  );
});

describe('strings', () => {
  const visit = {
    kind: 'website-visit',
    visitId: ETL,
    fileId: NIL_GUID,
    mediaId: MEDIA,
    visitType: 3,
    method: 1,
    urlOffset: 0n,
    when: 0n,
    urlIsCut: false,
  };

  test('a long URL is cut between characters and flagged, in a frame only', () => {
    const url = `${'a'.repeat(256)}😀/more`;
    const frame = codec.encodeFrame({ ...visit, url });
    expect(frame[112]).toBe(1);
    expect(codec.decodeFrame(frame)).toMatchObject({ url: 'a'.repeat(256), urlIsCut: true });
    expect(codec.decodeRow(codec.encodeRow({ ...visit, url }))).toMatchObject({
      url,
      urlIsCut: false,
    });
  });

  test('a URL of exactly 259 bytes is whole', () => {
    const url = `${'a'.repeat(255)}😀`;
    expect(codec.decodeFrame(codec.encodeFrame({ ...visit, url }))).toMatchObject({
      url,
      urlIsCut: false,
    });
  });

  test('any other value that does not fit is refused', () => {
    expect(() => codec.encodeFrame({ ...FILE, depotFilename: 'é'.repeat(130) })).toThrow(
      'depot_filename needs 260 bytes, and the structure has room for 259',
    );
  });

  test('bytes that are not UTF-8 are Windows-1252', () => {
    const frame = vector(0);
    frame.set([0x80, 0x63, 0xe9, 0x92, 0x9f, 0], 142);
    expect(codec.decodeFrame(frame).depotFilename).toBe('€cé’Ÿ');
  });

  test('a string without its NUL is refused', () => {
    expect(() => codec.decodeFrame(vector(0).fill(0x61, 142, 402))).toThrow(
      'depot_filename has no NUL',
    );
  });
});

test('inline contents are left out only when a depot has them too', () => {
  const inline = { ...FILE, contents: Uint8Array.of(1) };
  expect(codec.encodeFrame(inline)).toEqual(vector(0));
  expect(() => codec.encodeFrame({ ...inline, depotFilename: '' })).toThrow('in no depot');
});

test('a frame keeps a priority that a queue would refuse', () => {
  const priority = 2 ** 32 - 1;
  expect(codec.decodeFrame(codec.encodeFrame({ ...FILE, priority })).priority).toBe(priority);
});

test('a message is never mistaken for the empty marker', () => {
  expect(() => codec.decodeFrame(vector(0).fill(1, 88, 89))).toThrow('queue_is_empty is set');
});
