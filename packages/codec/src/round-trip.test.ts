import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CodecError, createCodec, statusMessage } from './index.js';
import { anyMessage, files, MESSAGES, RUNS, statuses } from './testing/arbitraries.js';
import { DELIVERY, FILE, fixture, rowWith } from './testing/samples.js';

const codec = createCodec();
const throughJson = (message) => codec.fromJson(JSON.parse(JSON.stringify(codec.toJson(message))));

test('every kind in the registry has a generator', () => {
  expect([...Object.keys(MESSAGES), 'unknown']).toEqual(codec.kinds.map((kind) => kind.name));
});

describe.each(Object.entries(MESSAGES))('%s', (_, messages) => {
  test('comes back bit for bit from a row, JSON and a frame in either GUID order', () => {
    const rfc = createCodec({ guidOrder: 'rfc' });
    fc.assert(
      fc.property(messages, (message) => {
        const row = codec.encodeRow(message);
        for (const copy of [
          codec.decodeRow({ ...row, MD5: row.MD5.padEnd(32) }),
          throughJson(message),
          codec.decodeFrame(codec.encodeFrame(message)),
          rfc.decodeFrame(rfc.encodeFrame(message)),
        ]) {
          expect(copy).toEqual(message);
          // Equal values could still differ in the bits of a NaN.
          expect(codec.encodeRow(copy)).toEqual(row);
        }
      }),
      { ...RUNS, numRuns: 150 },
    );
  });
});

test('a NaN keeps its sign and payload through JSON', () => {
  const row = rowWith({ Type: codec.fileTypes.exif, Offset: '-2251799813685247' });
  const message = codec.decodeRow(row);
  expect(codec.toJson(message).latitude).toBe('NaN:fff8000000000001');
  expect(codec.encodeRow(throughJson(message)).Offset).toBe(row.Offset);
});

test('inline contents come back from a row and JSON, up to the limit', () => {
  const contents = fc.uint8Array({ minLength: 1, maxLength: 48_000, size: 'max' });
  fc.assert(
    fc.property(files, contents, (file, contents) => {
      const message = { ...file, contents };
      const row = codec.encodeRow(message);
      expect(row['File Contents']).toBe(Buffer.from(contents).toString('base64'));
      expect(Buffer.compare(codec.decodeRow(row).contents, contents)).toBe(0);
      expect(Buffer.compare(throughJson(message).contents, contents)).toBe(0);
    }),
    { ...RUNS, numRuns: 10 },
  );
  const full = codec.encodeRow({ ...FILE, contents: new Uint8Array(48_000) });
  expect(full['File Contents']).toHaveLength(64_000);
});

test('a status message comes back from the 120-byte structure, with a name of up to 63 bytes', () => {
  fc.assert(
    fc.property(statuses(63), (message) => {
      const copy = codec.decodeStatusFrame(codec.encodeStatusFrame(message));
      expect(copy).toEqual({ ...message, ...DELIVERY });
    }),
    RUNS,
  );
});

describe('damaged input gives a message or a CodecError', () => {
  function survives(work) {
    try {
      work();
    } catch (error) {
      expect(error).toBeInstanceOf(CodecError);
    }
  }

  test('arbitrary bytes', () => {
    const sized = (length) => fc.uint8Array({ minLength: length, maxLength: length });
    fc.assert(
      fc.property(fc.oneof(sized(440), sized(120), fc.uint8Array()), (bytes) => {
        survives(() => codec.decodeFrame(bytes));
        survives(() => codec.decodeStatusFrame(bytes));
      }),
      RUNS,
    );
  });

  test('good frames with some bytes changed', () => {
    const vectors = fixture('frames.bin');
    const changes = fc.array(fc.tuple(fc.nat(439), fc.nat(255)), { maxLength: 40, size: 'max' });
    fc.assert(
      fc.property(fc.nat(5), changes, (index, changes) => {
        const bytes = Uint8Array.from(vectors.subarray(index * 440, (index + 1) * 440));
        for (const [at, byte] of changes) bytes[at] = byte;
        survives(() => throughJson(codec.decodeFrame(bytes)));
      }),
      { ...RUNS, numRuns: 2000 },
    );
  });

  test('JSON with any value in any field', () => {
    const unknown = fc.constant(codec.decodeRow(rowWith({ MD5: 'odd' })));
    const ping = fc.constant(statusMessage({ signal: 'ping' }));
    fc.assert(
      fc.property(
        fc.oneof(anyMessage, unknown, ping),
        fc.nat(),
        fc.jsonValue(),
        (message, index, value) => {
          const json = codec.toJson(message);
          const keys = Object.keys(json);
          survives(() => codec.fromJson({ ...json, [keys[index % keys.length]]: value }));
          survives(() => codec.fromJson(value));
        },
      ),
      RUNS,
    );
  });
});
