import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  read,
  readSync,
  type Stats,
} from 'node:fs';
import { promisify } from 'node:util';
import { type ContentStore, type NewFile, SMALL_CONTENTS_BYTES, SourceError } from '#catalog';
import { describeFailure } from './failure.js';
import { LinkError, reach } from './reach.js';

const readAsync = promisify(read);

/** If a link or a FIFO has taken the file's place since it was listed, neither follow nor wait. */
const FLAGS = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);
const CHUNK_BYTES = 2 ** 20;
/** A file that grows as fast as it is read would otherwise never end. */
const MAX_GROWTH_BYTES = 64 * 2 ** 20;

type Outcome = Pick<NewFile, 'contents' | 'modifiedAt' | 'problem' | 'note'>;

/** Opens a file without changing its access time, which Linux allows to its owner and to root. */
export function openFile(location: Buffer): number {
  return reach(location, (path) => {
    // Windows has no flag for this.
    if (!constants.O_NOFOLLOW && lstatSync(path).isSymbolicLink()) throw new LinkError();
    try {
      return openSync(path, FLAGS | (constants.O_NOATIME ?? 0));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EPERM') throw error;
      return openSync(path, FLAGS);
    }
  });
}

function fromSource<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new SourceError(error);
  }
}

/** The whole file in one call, unless it turns out not to be the size that it claims. */
function readSmall(fd: number, size: number): Buffer | undefined {
  const bytes = Buffer.allocUnsafe(size + 1);
  return readSync(fd, bytes, 0, size + 1, 0) === size ? bytes.subarray(0, size) : undefined;
}

async function* chunksOf(fd: number, limit: number, onBytes: (count: number) => void) {
  const readAt = (position: number) => {
    const reading = readAsync(fd, Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
    reading.catch(() => {});
    return reading;
  };
  let next = readAt(0);
  try {
    for (let position = 0; position < limit;) {
      const { buffer, bytesRead } = await next;
      if (bytesRead === 0) return;
      position += bytesRead;
      next = readAt(position);
      onBytes(bytesRead);
      // A short read is copied, so that it does not keep a whole chunk's memory.
      yield bytesRead < CHUNK_BYTES ? Buffer.from(buffer.subarray(0, bytesRead)) : buffer;
    }
  } finally {
    // The descriptor is about to be closed, and its number used again.
    await next.catch(() => {});
  }
}

function remarkOn(before: Stats, after: Stats, stored: number): Outcome {
  if (stored >= before.size + MAX_GROWTH_BYTES) {
    return { problem: `It kept growing while it was read; the first ${stored} bytes are stored.` };
  }
  if (stored < before.size) {
    return { problem: `It ended after ${stored} of its ${before.size} bytes.` };
  }
  const changed = after.mtimeMs !== before.mtimeMs || after.size !== before.size;
  return changed ? { note: 'It changed while it was read.' } : {};
}

/** Stores a file. Failing to read it is a problem; failing to store it is thrown. */
export async function readFile(
  location: Buffer,
  store: ContentStore,
  onBytes: (count: number) => void,
): Promise<Outcome> {
  let opened: number | undefined;
  try {
    const fd = (opened = fromSource(() => openFile(location)));
    const stats = fromSource(() => fstatSync(fd));
    if (!stats.isFile()) return { problem: 'It could not be read: it is no longer a file.' };

    const small = stats.size <= SMALL_CONTENTS_BYTES && fromSource(() => readSmall(fd, stats.size));
    if (small) {
      onBytes(small.length);
      return { contents: await store.put(small), modifiedAt: stats.mtime };
    }
    const contents = await store.putStream(chunksOf(fd, stats.size + MAX_GROWTH_BYTES, onBytes));
    const after = fromSource(() => fstatSync(fd));
    return { contents, modifiedAt: stats.mtime, ...remarkOn(stats, after, contents.size) };
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return { problem: `It could not be read: ${describeFailure(error.cause)}.` };
  } finally {
    if (opened !== undefined) closeSync(opened);
  }
}
