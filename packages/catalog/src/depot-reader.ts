import { readSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { checkHeader, HEADER_FIELD_BYTES, type Place } from './depot-format.js';
import { Digester } from './digest.js';

const CHUNK_BYTES = 2 ** 20;

async function openDepot(place: Place): Promise<FileHandle> {
  const handle = await open(place.depotPath, 'r');
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEADER_FIELD_BYTES), {
      position: 0,
    });
    checkHeader(buffer.subarray(0, bytesRead), place);
    return handle;
  } catch (error) {
    await handle.close();
    throw error;
  }
}

/** Exactly `size` bytes from a depot, in chunks. A depot that ends too soon is an error. */
export async function* readContents(place: Place, size: number): AsyncGenerator<Buffer> {
  const handle = await openDepot(place);
  try {
    for (let done = 0; done < size;) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, size - done));
      const { bytesRead } = await handle.read(chunk, 0, chunk.length, place.offset + done);
      if (bytesRead === 0) {
        throw new Error(`The depot ${place.depotPath} ends ${size - done} bytes too soon.`);
      }
      done += bytesRead;
      yield chunk.subarray(0, bytesRead);
    }
  } finally {
    await handle.close();
  }
}

/** The size of a depot's file, or 0 if it cannot be read as that depot. */
export async function readableDepotSize(place: Place): Promise<number> {
  const handle = await openDepot(place).catch(() => undefined);
  if (!handle) return 0;
  try {
    return (await handle.stat()).size;
  } finally {
    await handle.close();
  }
}

/** Reads contents from their depot, and says whether they are the bytes that were loaded. */
export async function isIntact(
  contents: { place: Place | null; size: number; sha256: string },
  onRead?: () => void,
): Promise<boolean> {
  if (!contents.place) return false;
  const digester = new Digester();
  const chunks = readContents(contents.place, contents.size);
  try {
    for (;;) {
      const next = await chunks.next().catch(() => undefined);
      if (!next) return false;
      if (next.done) return digester.finish().sha256 === contents.sha256;
      digester.update(next.value);
      onRead?.();
    }
  } finally {
    await chunks.return(undefined);
  }
}

/** Compares many small pieces with their depots, keeping the latest depot open. */
export class PieceReader {
  private open?: { depotId: string; handle?: FileHandle };

  async holds(place: Place, bytes: Uint8Array): Promise<boolean> {
    if (this.open?.depotId !== place.depotId) {
      await this.close();
      this.open = { depotId: place.depotId, handle: await openDepot(place).catch(() => undefined) };
    }
    const stored = Buffer.allocUnsafe(bytes.length);
    try {
      // The thread pool would cost more than the reading.
      const size =
        this.open.handle && readSync(this.open.handle.fd, stored, 0, stored.length, place.offset);
      return size === bytes.length && stored.equals(bytes);
    } catch {
      return false;
    }
  }

  async close(): Promise<void> {
    await this.open?.handle?.close();
    this.open = undefined;
  }
}
