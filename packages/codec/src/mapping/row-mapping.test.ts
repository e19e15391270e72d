import { describe, expect, test } from 'vitest';
import {
  createCodec,
  isWork,
  MAINTENANCE_FILE_IDS,
  mediaOf,
  NIL_GUID,
  statusMessage,
} from '../index.js';
import { DELIVERY, ETL, FILE, MEDIA, rowWith } from '../testing/samples.js';

const codec = createCodec();
const FACE = 'face0102-0304-4506-8708-090a0b0c0d0e';
const OTHER = FILE.fileId;
const statusRow = (columns) =>
  rowWith({ FileID: FACE, ParentID: ETL, MD5: 'Ping'.padEnd(32), ...columns });

describe('each kind uses the columns that the format gives it', () => {
  test.each([
    [
      { ...FILE, offset: 2n ** 64n - 1n },
      {
        RouteID: 7,
        FileID: FILE.fileId,
        ParentID: FILE.parentId,
        DepotID: FILE.depotId,
        Offset: '-1',
        Length: '5000000000',
        MD5: FILE.md5,
        Signature: -2555936,
        Type: -25536,
        Types: [-25536, 12],
        DepotFilename: FILE.depotFilename,
      },
    ],
    [
      {
        kind: 'carve',
        parentId: ETL,
        depotId: OTHER,
        depotFilename: 'd',
        offset: 1n,
        length: 2n,
        blockSize: 512,
        xor: 3,
        source: 4,
        origin: 5,
        options: 0x70006,
      },
      {
        FileID: '43617276-654d-7367-3141-592653589793',
        ParentID: ETL,
        DepotID: OTHER,
        DepotFilename: 'd',
        Offset: '1',
        Length: '2',
        Signature: 512,
        Type: 32003,
        Types: [...Array(11).fill(0), 3, 4, 5, 6, 7],
      },
    ],
    [
      {
        kind: 'exif',
        fileId: OTHER,
        parentId: ETL,
        gpsTime: 1n,
        deviceTime: 2n,
        latitude: 1,
        longitude: -2,
        altitude: 1,
        heading: 2,
        focalLength: 4,
        shutterCount: -1,
        make: 'a',
        model: 'b',
        bodySerialNumber: '',
        lensSerialNumber: 'd',
        exifOffset: 12n,
      },
      {
        FileID: OTHER,
        ParentID: ETL,
        DepotID: '00000000-0000-0001-0000-000000000002',
        Offset: '4607182418800017408',
        Length: '-4611686018427387904',
        Signature: -1,
        Type: 32004,
        Types: [0, 0, 0, 0x3ff0, 0, 0, 0, 0x4000, 0, 0, 0, 0x4010, 12, 0, 0, 0],
        DepotFilename: 'a\x1fb\x1f\x1fd',
      },
    ],
    [
      {
        kind: 'status',
        signal: 'progress',
        fileId: FACE,
        etlId: ETL,
        sent: 1n,
        received: 2n,
        stage: 3,
        pid: 4,
        name: 'Load',
      },
      {
        FileID: FACE,
        ParentID: ETL,
        Length: '1',
        DepotFilename: '2',
        Offset: '3',
        Signature: 4,
        MD5: 'Load',
      },
    ],
    [
      {
        kind: 'event',
        eventId: ETL,
        fileId: OTHER,
        eventType: 1,
        start: 2n,
        end: 3n,
        title: 't',
        description: 'd\x1fe',
      },
      {
        FileID: OTHER,
        ParentID: ETL,
        Signature: 1,
        Offset: '2',
        Length: '3',
        Type: 32005,
        DepotFilename: 't\x1fd\x1fe',
      },
    ],
    [
      { kind: 'tag', tagId: ETL, itemId: OTHER, itemType: 1n, source: 2, reason: 'why' },
      {
        FileID: OTHER,
        ParentID: ETL,
        Offset: '1',
        Signature: 2,
        Type: 32001,
        DepotFilename: 'why',
      },
    ],
    [
      {
        kind: 'website-visit',
        visitId: ETL,
        fileId: OTHER,
        visitType: 2,
        method: 3,
        urlOffset: 4n,
        when: 5n,
        url: 'u',
        urlIsCut: true,
      },
      {
        FileID: OTHER,
        ParentID: ETL,
        Types: [2, 1],
        Signature: 3,
        Offset: '4',
        Length: '5',
        Type: 32002,
        DepotFilename: 'u',
      },
    ],
    [
      { kind: 'maintenance', task: 'set-primary-photo', path: 'p' },
      { FileID: '4d61696e-7461-696e-4d65-6450686f746f', Type: 32000, DepotFilename: 'p' },
    ],
    [
      { kind: 'load', path: 'p' },
      { Type: 32006, DepotFilename: 'p' },
    ],
    [
      { kind: 'stage-start', stage: 9, pass: 2 },
      { Type: 32007, Offset: '9', Length: '2' },
    ],
    [{ kind: 'media-complete' }, { Type: 42 }],
  ])('$kind', (fields, columns) => {
    const message = { ...DELIVERY, ...fields, mediaId: MEDIA };
    const row = rowWith({ ...columns, MediaID: MEDIA });
    expect(codec.encodeRow(message)).toEqual(row);
    expect(codec.decodeRow(row)).toEqual(message);
  });

  test('the maintenance ids spell their tasks', () => {
    const words = Object.values(MAINTENANCE_FILE_IDS).map((id) =>
      Buffer.from(id.replaceAll('-', ''), 'hex').toString(),
    );
    expect(words.join(' ').replaceAll('Maintain', '')).toBe(
      'CleanUp! ConsDepo DelDepot DelMedia ImpCntnt Optimize Reindex! MedPhoto',
    );
  });
});

describe('telling messages apart', () => {
  test.each([false, true])(
    'a file whose id starts with FACE is a file (status queue: %s)',
    (statusQueue) => {
      for (const file of [{ ...FILE }, { ...FILE, depotId: NIL_GUID }, { ...FILE, md5: '' }]) {
        const message = { ...file, fileId: FACE };
        expect(codec.decodeRow(codec.encodeRow(message), { statusQueue })).toEqual(message);
      }
    },
  );

  test('FACE with no name is a status message only on the status queue', () => {
    const row = statusRow({ MD5: ' '.repeat(32) });
    expect(codec.decodeRow(row).kind).toBe('file');
    expect(codec.decodeRow({ ...row, Type: 32001 }).kind).toBe('tag');
    expect(codec.decodeRow(row, { statusQueue: true })).toMatchObject({ kind: 'status', name: '' });
  });

  test('FACE in the Windows byte order counts', () => {
    expect(codec.decodeRow(statusRow({ FileID: `0102cefa${FACE.slice(8)}` })).kind).toBe('status');
  });

  test.each([
    ['PING', 'ping'],
    ['new', 'new'],
    ['iDLE', 'idle'],
    ['Dump', 'progress'],
    ['Pinger', 'progress'],
  ])('the name %s means %s', (MD5, signal) =>
    expect(codec.decodeRow(statusRow({ MD5 })).signal).toBe(signal),
  );

  test('maintenance and carve are known by their ids, whatever their type', () => {
    const FileID = MAINTENANCE_FILE_IDS['delete-depots'];
    expect(codec.decodeRow(rowWith({ FileID, Type: 42 })).task).toBe('delete-depots');
    expect(
      codec.decodeRow(rowWith({ FileID: '43617276-654d-7367-3141-592653589793', Type: 7 })).kind,
    ).toBe('carve');
  });

  test.each([
    { FileID: '4d61696e-7461-696e-0000-000000000001' },
    { FileID: OTHER, Type: 32000 },
    { FileID: OTHER, MD5: 'no hash'.padEnd(32), Types: [1, null, 0], 'File Contents': '!' },
  ])('an unknown message passes through unchanged: %j', (columns) => {
    const row = rowWith({ Offset: '-5', MediaID: MEDIA, ...columns });
    const message = codec.fromJson(codec.toJson(codec.decodeRow(row)));
    expect(message.kind).toBe('unknown');
    expect(codec.encodeRow(message)).toEqual(row);
  });
});

describe('reading rows of other senders', () => {
  test('NULLs in "Types" are zero, and base64 may have line breaks', () => {
    const row = rowWith({ FileID: OTHER, Types: [null, 5, null], 'File Contents': 'AQ\nID' });
    expect(codec.decodeRow(row)).toMatchObject({ types: [0, 5], contents: Uint8Array.of(1, 2, 3) });
  });

  test('empty "File Contents" does not make a file empty', () => {
    expect(codec.decodeRow(rowWith({ Length: '9', 'File Contents': '' })).contents).toBeUndefined();
  });

  test.each([
    [statusRow({ DepotFilename: '12x' }), /^Received .* not "12x"$/],
    [statusRow({ DepotFilename: '18446744073709551616' }), /^Received/],
    [statusRow({ DepotFilename: '9'.repeat(3e6) }), /^Received .{0,200}$/],
    [statusRow({ Offset: '-1' }), /^Stage/],
    [statusRow({ ParentID: '56565656-5656-5656-5656-565656565656' }), /Verbose/],
    [
      rowWith({ FileID: MAINTENANCE_FILE_IDS['import-tpif'], Length: '3' }),
      /1 \(an investigation\) or 2/,
    ],
    [rowWith({ Types: Array(17).fill(1) }), /17 entries/],
    [rowWith({ Types: [[1], [2]] }), /one dimension/],
    [rowWith({ 'File Contents': '%%' }), /base64/],
  ])('unreadable row %# gets a plain reason', (row, reason) => {
    expect(() => codec.decodeRow(row)).toThrow(reason);
  });
});

describe('writing', () => {
  test("an ETL's name is cut between characters, and a load's path never", () => {
    const report = statusMessage({ signal: 'progress', name: '語'.repeat(20) });
    expect(codec.encodeRow(report).MD5).toBe('語'.repeat(10));
    const path = 'p'.repeat(100_000);
    expect(codec.encodeRow({ kind: 'load', mediaId: MEDIA, path }).DepotFilename).toBe(path);
  });

  test.each([
    [{ ...FILE, depotFilename: 'a\0b' }, 'depotFilename holds a NUL'],
    [{ ...FILE, depotFilename: 'a\udc80' }, 'half of a surrogate pair'],
    [{ ...FILE, priority: 2 ** 31 }, 'would sort last'],
    [{ ...FILE, length: 2n ** 64n }, 'length must be a whole number'],
    [{ ...FILE, fileType: 42 }, 'read back as media-complete'],
    [{ ...FILE, mediaId: 'm1' }, 'mediaId must be a GUID, not "m1"'],
    [{ ...FILE, contents: new Uint8Array(48_001) }, 'a row holds 48000'],
    [statusMessage({ signal: 'progress', name: 'idle' }), 'would be read as idle'],
    [{ kind: 'maintenance', task: 'delete-media' }, 'needs mediaId'],
    [{ kind: 'maintenance', task: 'clean-database', mediaId: MEDIA }, 'takes no mediaId'],
    [
      {
        kind: 'event',
        eventId: ETL,
        fileId: ETL,
        mediaId: ETL,
        eventType: 0,
        start: 0n,
        end: 0n,
        title: '\x1f',
        description: '',
      },
      'title holds U+001F',
    ],
  ])('message %# is refused: it would not come back the same', (message, reason) => {
    expect(() => codec.encodeRow(message)).toThrow(reason);
  });
});

test('only a file is routed by its further types', () => {
  expect(codec.routingTypes({ ...FILE, types: [40000, 0, 12] })).toEqual([40000, 12]);
  expect(codec.routingTypes(codec.decodeRow(rowWith({ Type: 32002, Types: [5, 1] })))).toEqual([
    32002,
  ]);
  expect(codec.routingTypes(statusMessage({ signal: 'ping' }))).toEqual([]);
});

test('what is work, and for which media', () => {
  const idle = codec.kinds
    .map((kind) => kind.name)
    .filter((kind) => kind !== 'unknown' && !isWork({ kind }));
  expect(idle).toEqual(['status', 'maintenance', 'media-complete', 'empty']);
  expect(mediaOf(FILE)).toBe(MEDIA);
  expect(mediaOf({ ...FILE, mediaId: NIL_GUID })).toBeNull();
  expect(mediaOf(statusMessage({ signal: 'dump' }))).toBeNull();
  expect(mediaOf(codec.decodeRow(rowWith({ MD5: 'odd', MediaID: MEDIA })))).toBe(MEDIA);
});
