import { createCipheriv, createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { crc32, deflateSync } from 'node:zlib';
import tar from 'tar-stream';
import yazl from 'yazl';

export const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');

/** Bytes that do not compress, the same for the same seed. */
export function noise(size, seed = '') {
  const key = createHash('md5').update(seed).digest();
  return createCipheriv('aes-128-ctr', key, key).update(Buffer.alloc(size));
}

export function zipOf(files, options = {}) {
  const zip = new yazl.ZipFile();
  for (const [name, bytes] of Object.entries(files))
    zip.addBuffer(Buffer.from(bytes), name, options);
  zip.end();
  return buffer(zip.outputStream);
}

/** Each entry is `[header, contents]`. */
export function tarOf(entries) {
  const pack = tar.pack();
  for (const [header, bytes] of entries) pack.entry(header, bytes && Buffer.from(bytes));
  pack.finalize();
  return buffer(pack);
}

function uint(value, bytes) {
  const field = Buffer.alloc(bytes);
  field.writeUIntBE(value, 0, bytes);
  return field;
}

const segment = (marker, body) =>
  Buffer.concat([uint(0xff00 + marker, 2), uint(body.length + 2, 2), body]);

/** Laid out as a JPEG, though it shows no picture. `app1` goes in a segment before the scan. */
export function jpegOf(scanBytes, app1 = Buffer.alloc(0)) {
  const scan = noise(scanBytes).toString('latin1').replaceAll('\xff', '\xff\0');
  return Buffer.concat([
    uint(0xffd8, 2),
    segment(0xe1, app1),
    segment(0xda, Buffer.alloc(10)),
    Buffer.from(scan, 'latin1'),
    uint(0xffd9, 2),
  ]);
}

/** A grey picture one pixel high. */
export function pngOf(width) {
  const chunk = (type, body) => {
    const typed = Buffer.concat([Buffer.from(type), body]);
    return Buffer.concat([uint(body.length, 4), typed, uint(crc32(typed), 4)]);
  };
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.concat([uint(width, 4), uint(1, 4), Buffer.from([8, 0, 0, 0, 0])])),
    chunk('IDAT', deflateSync(Buffer.concat([Buffer.alloc(1), noise(width)]))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

/**
 * A big-endian TIFF directory placed at `at`. A value is text, a byte, pairs for rationals, or
 * another directory.
 */
function directory(tags, at) {
  const entries = Object.entries(tags);
  let data = Buffer.alloc(0);
  const fields = entries.map(([tag, value]) => {
    const dataAt = at + 6 + entries.length * 12 + data.length;
    const field = (type, count, bytes, isPointer = bytes.length > 4) => {
      if (isPointer) data = Buffer.concat([data, bytes]);
      const slot = isPointer ? uint(dataAt, 4) : Buffer.concat([bytes], 4);
      return Buffer.concat([uint(Number(tag), 2), uint(type, 2), uint(count, 4), slot]);
    };
    if (typeof value === 'string') return field(2, value.length + 1, Buffer.from(`${value}\0`));
    if (typeof value === 'number') return field(1, 1, uint(value, 1));
    if (!Array.isArray(value)) return field(4, 1, directory(value, dataAt), true);
    return field(5, value.length, Buffer.concat(value.flat().map((part) => uint(part, 4))));
  });
  return Buffer.concat([uint(entries.length, 2), ...fields, uint(0, 4), data]);
}

export const exifOf = (tags) =>
  Buffer.concat([Buffer.from('Exif\0\0MM\0*'), uint(8, 4), directory(tags, 8)]);
