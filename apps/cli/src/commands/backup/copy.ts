import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, open, readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Entry } from './manifest.js';

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export const isMissing = (error: unknown): boolean =>
  (error as NodeJS.ErrnoException).code === 'ENOENT';

export async function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch((error: unknown) => {
    if (isMissing(error)) return [];
    throw error;
  });
}

/** No more than the file held at the start, so that one which keeps growing comes to an end. */
export async function* chunksOf(path: string): AsyncGenerator<Buffer> {
  const { size } = await stat(path);
  if (size > 0) yield* createReadStream(path, { end: size - 1, highWaterMark: 2 ** 20 });
}

/** Writes a private file through to the disk. It is not made if its first chunk cannot be read. */
export async function writeHashed(path: string, source: Chunks): Promise<Omit<Entry, 'name'>> {
  const chunks = (async function* () {
    yield* source;
  })();
  let next = await chunks.next();
  const hash = createHash('sha256');
  let size = 0;
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    const handle = await open(path, 'wx', 0o600);
    try {
      for (; !next.done; next = await chunks.next()) {
        hash.update(next.value);
        size += next.value.length;
        await handle.writeFile(next.value);
      }
      if (size > 0) await handle.datasync();
    } finally {
      await handle.close();
    }
  } finally {
    await chunks.return();
  }
  return { size, sha256: hash.digest('hex') };
}

/** A backup that is being written. */
export class Draft {
  readonly folders: string[] = [];
  readonly files: Entry[] = [];

  constructor(private readonly root: string) {}

  async add(name: string, source: Chunks): Promise<Entry> {
    const entry = { name, ...(await writeHashed(join(this.root, name), source)) };
    this.files.push(entry);
    return entry;
  }

  /** Undefined if there is no such file. */
  addIfThere(name: string, path: string): Promise<Entry | undefined> {
    return this.add(name, chunksOf(path)).catch((error: NodeJS.ErrnoException) => {
      if (isMissing(error) && error.path === path) return undefined;
      throw error;
    });
  }
}
