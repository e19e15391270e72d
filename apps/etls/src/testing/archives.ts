import { crc32 } from 'node:zlib';

/** Little-endian fields, each given as its width and its value. */
function pack(...fields) {
  return Buffer.concat(
    fields.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, width);
      return bytes;
    }),
  );
}

/** `bytes` in `count` pieces, named by `nameOf` from 1 on. */
export function cut(bytes, count, nameOf) {
  const size = Math.ceil(bytes.length / count);
  return Object.fromEntries(
    Array.from({ length: count }, (_, n) => [
      nameOf(n + 1),
      bytes.subarray(n * size, (n + 1) * size),
    ]),
  );
}

function rarBlock(type, flags, body) {
  const rest = Buffer.concat([pack([1, type], [2, flags], [2, body.length + 7]), body]);
  return Buffer.concat([pack([2, crc32(rest) & 0xffff]), rest]);
}

/** A RAR 4 archive or volume. A member's `data` is the piece of `whole` that this volume holds. */
// prettier-ignore
export function rarOf(members, { flags = 0, hasNext = false } = {}) {
  return Buffer.concat([
    Buffer.from('Rar!\x1a\x07\0', 'latin1'),
    rarBlock(0x73, flags, Buffer.alloc(6)),
    ...members.flatMap(({ name, data, whole = data, method = 0x30, split = 0 }) => [
      rarBlock(0x74, 0x8000 | split, Buffer.concat([
        pack([4, data.length], [4, whole.length], [1, 2], [4, crc32(split & 2 ? data : whole)],
          [4, 0x50210000], [1, 29], [1, method], [2, name.length], [4, 0x20]),
        Buffer.from(name),
      ])),
      Buffer.from(data),
    ]),
    rarBlock(0x7b, hasNext ? 1 : 0, Buffer.alloc(0)),
  ]);
}

/** A stored cabinet, which lists its files in the opposite order to that of their contents. */
// prettier-ignore
export function cabOf(files) {
  const data = Buffer.from(Object.values(files).join(''));
  let offset = 0;
  const entries = Object.entries(files).map(([name, { length }]) => {
    offset += length;
    const fields = pack([4, length], [4, offset - length], [2, 0], [2, 0x5021], [2, 0], [2, 0x20]);
    return Buffer.concat([fields, Buffer.from(`${name}\0`)]);
  });
  const list = Buffer.concat(entries.reverse());
  const start = 44 + list.length;
  return Buffer.concat([
    Buffer.from('MSCF'),
    pack([4, 0], [4, start + 8 + data.length], [4, 0], [4, 44], [4, 0], [2, 0x103], [2, 1], [2, entries.length], [6, 0]),
    pack([4, start], [2, 1], [2, 0]),
    list,
    pack([4, 0], [2, data.length], [2, data.length]),
    data,
  ]);
}

/** A cpio in the "newc" form, from names, contents and modes. It has no checksums. */
export function cpioOf(members) {
  const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
  return Buffer.concat(
    [...members, ['TRAILER!!!', '', 0]].flatMap(([name, contents, mode = 0o100644], index) => {
      const [path, data] = [Buffer.from(`${name}\0`, 'latin1'), Buffer.from(contents)];
      const fields = [index + 1, mode, 0, 0, 1, 1e9, data.length, 0, 0, 0, 0, path.length, 0];
      const header = `070701${fields.map((n) => n.toString(16).padStart(8, '0')).join('')}`;
      return [padded(Buffer.concat([Buffer.from(header), path])), padded(data)];
    }),
  );
}
