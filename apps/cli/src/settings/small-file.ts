import { closeSync, openSync, readSync } from 'node:fs';

const MAX_BYTES = 2 ** 20;

/** A file of settings, or one that they name. It counts what it reads: a pipe or a device tells no size. */
export function readSmallFile(file: string): Buffer {
  const bytes = Buffer.allocUnsafe(MAX_BYTES + 1);
  const fd = openSync(file, 'r');
  try {
    for (let length = 0; length <= MAX_BYTES;) {
      const count = readSync(fd, bytes, length, bytes.length - length, null);
      if (count === 0) return bytes.subarray(0, length);
      length += count;
    }
  } finally {
    closeSync(fd);
  }
  throw new RangeError('it is over 1 MB');
}
