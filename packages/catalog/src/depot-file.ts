import { type FileHandle, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { aligned, DEPOT_HEADER_BYTES, depotHeader } from './depot-format.js';
import { makeDepotFolder } from './depot-modes.js';

export type Source = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Flushing as we go keeps the last flush, which a commit waits for, short. */
const SYNC_EVERY_BYTES = 256 * 2 ** 20;

/** One depot on disk, open for appending. */
export class DepotFile {
  /** The end of the last whole contents. */
  size = DEPOT_HEADER_BYTES;
  private unsynced = 0;
  /** A failed fsync may have dropped earlier writes, and the next would not say so. */
  private syncFailure?: Error;

  private constructor(
    readonly id: string,
    readonly path: string,
    private readonly handle: FileHandle,
  ) {}

  static async create(id: string, path: string): Promise<DepotFile> {
    const mode = await makeDepotFolder(dirname(path));
    const file = new DepotFile(id, path, await open(path, 'wx', mode));
    try {
      // The umask may have taken the group's right away. Some shares have no modes to set.
      await file.handle.chmod(mode).catch(() => {});
      await file.write(depotHeader(id), 0);
      await syncFolder(dirname(path));
    } catch (error) {
      await file.handle.close();
      throw error;
    }
    return file;
  }

  /** Adds all of `source` or none of it, and gives its offset unless `wanted` then says no. */
  async append(source: Source, wanted?: () => Promise<boolean>): Promise<number | undefined> {
    const start = aligned(this.size);
    let end = start;
    let writing = Promise.resolve();
    try {
      for await (const chunk of source) {
        await writing;
        // The next chunk is read and hashed while this one is written.
        writing = this.write(chunk, end);
        writing.catch(() => {});
        end += chunk.length;
      }
      await writing;
      if (wanted && !(await wanted())) return undefined;
      this.size = end;
      return start;
    } finally {
      if (this.size !== end) {
        await writing.catch(() => {});
        // This only gives the space back: whatever it leaves is written over.
        await this.handle.truncate(this.size).catch(() => {});
      }
    }
  }

  async sync(): Promise<void> {
    if (this.syncFailure) throw this.syncFailure;
    if (this.unsynced === 0) return;
    this.unsynced = 0;
    try {
      await this.handle.datasync();
    } catch (error) {
      this.syncFailure = error as Error;
      throw error;
    }
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private async write(bytes: Uint8Array, position: number): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const result = await this.handle.write(bytes, done, bytes.length - done, position + done);
      done += result.bytesWritten;
    }
    this.unsynced += bytes.length;
    if (this.unsynced >= SYNC_EVERY_BYTES) await this.sync();
  }
}

/** Makes a new file's name survive a power cut. Windows and some shares cannot sync a folder. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}
