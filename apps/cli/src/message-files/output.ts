import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { realpath, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { renameWhenFree } from '../process/rename.js';
import { fileProblem } from './input.js';

type Chunks = AsyncIterable<Uint8Array | string>;

/** Writes as fast as the reader reads, and stops quietly when it has had enough. */
export async function writeToStandardOutput(chunks: Chunks): Promise<void> {
  const write = (chunk: Uint8Array | string, done: (open: boolean) => void) =>
    process.stdout.write(chunk, (error) => done(!error)) && done(true);
  for await (const chunk of chunks) {
    if (!(await new Promise<boolean>((done) => write(chunk, done)))) return;
  }
}

async function replaceFile(path: string, chunks: Chunks): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // A pipe or a device is written to, never replaced.
  if (existing && !existing.isFile()) return pipeline(chunks, createWriteStream(path));

  const target = existing ? await realpath(path) : path;
  const draft = `${target}.${randomUUID().slice(0, 8)}.part`;
  try {
    await pipeline(chunks, createWriteStream(draft, { flags: 'wx', mode: 0o600 }));
    renameWhenFree(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}

/** The file is private. It appears only when it is whole, so a failure leaves what was there, input included. */
export async function writeToFile(path: string, chunks: Chunks): Promise<void> {
  try {
    await replaceFile(path, chunks);
  } catch (error) {
    const { syscall } = error as NodeJS.ErrnoException;
    if (!syscall || syscall === 'read') throw error;
    throw new Error(`Cannot write ${path}: ${fileProblem(error)}.`, { cause: error });
  }
}
