import { closeSync, openSync, readSync } from 'node:fs';

const MAX_BYTES = 128 * 1024;

/**
 * A small piece of a depot, read without the thread pool, which would cost more than the work.
 * Undefined if it is large or cannot be read whole: the caller then streams it, and learns why.
 */
export function readAtOnce(path: string, position: number, length: number): Buffer | undefined {
  if (length <= 0 || length > MAX_BYTES) return undefined;
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    const bytes = Buffer.allocUnsafe(length);
    return readSync(fd, bytes, 0, length, position) === length ? bytes : undefined;
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
