import { randomUUID } from 'node:crypto';
import { open, rm, writeFile, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openInput, STANDARD_STREAM } from '../../message-files/input.js';

const CHUNK_BYTES = 65_536;

/** The copy loses its name at once, so it goes with the process however that ends. */
async function temporaryCopy(bytes: AsyncIterable<Uint8Array>): Promise<FileHandle> {
  const path = join(tmpdir(), `les-send-${randomUUID()}`);
  const copy = await open(path, 'wx+', 0o600);
  await rm(path);
  await writeFile(copy, bytes);
  return copy;
}

/** Opens input that can be read twice and without waiting: a pipe is copied to disk first. */
export async function openRereadable(path: string): Promise<FileHandle> {
  if (path === STANDARD_STREAM) return temporaryCopy(process.stdin);
  const file = await openInput(path);
  return (await file.stat()).isFile() ? file : temporaryCopy(file.createReadStream());
}

export async function* fromStart(file: FileHandle): AsyncGenerator<Uint8Array> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(CHUNK_BYTES), { position });
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
