import type { SplitKind } from '../common/part-names.js';

type Read = (start: number, end: number) => Promise<Buffer>;

/** An end record and the longest comment. */
const ZIP_TAIL_BYTES = 22 + 65_535;

/** The numbers at the start of `bytes`, in RAR 5's form: seven bits to a byte, lowest first. */
function* numbersIn(bytes: Buffer): Generator<number> {
  let [number, weight] = [0, 1];
  for (const byte of bytes) {
    number += (byte & 0x7f) * weight;
    weight *= 128;
    if (byte & 0x80) continue;
    yield number;
    [number, weight] = [0, 1];
  }
}

function isRarVolume(head: Buffer): boolean {
  if (head[6] === 0) return (head[10]! & 1) !== 0;
  const [, type, flags = 0, ...rest] = numbersIn(head.subarray(12));
  // An encrypted header does not say.
  return type !== 1 || ((rest[flags & 1] ?? 0) & 1) !== 0;
}

/** Whether a file's own bytes deny that it is the part which its name makes it. */
export async function standsAlone(
  kind: SplitKind,
  number: number,
  size: number,
  read: Read,
): Promise<boolean> {
  if (kind === 'bytes') return false;
  if (kind === 'zip') {
    if (number > 1) return false;
    const tail = await read(Math.max(0, size - ZIP_TAIL_BYTES), size);
    const at = tail.lastIndexOf('PK\x05\x06', -22, 'latin1');
    if (at < 0) return true;
    const isZip64 = at >= 20 && tail.toString('latin1', at - 20, at - 16) === 'PK\x06\x07';
    return isZip64 ? tail.readUInt32LE(at - 4) <= 1 : tail.readUInt16LE(at + 4) === 0;
  }
  const head = Buffer.concat([await read(0, Math.min(size, 64))], 64);
  if (kind === 'rar') return !isRarVolume(head);
  const segment =
    head.toString('latin1', 3, 4) === '2' ? head.readUInt32LE(12) : head.readUInt16LE(9);
  return segment === 1 && number > 1;
}
