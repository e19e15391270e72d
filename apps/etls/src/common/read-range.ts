import { createHash } from 'node:crypto';
import type { FileMessage } from '#codec';
import { refuseDamaged, type Job } from '#etl';
import { readAtOnce } from './read-at-once.js';

function withoutStream(file: FileMessage, start: number, end: number): Buffer | undefined {
  const { contents, depotFilename, offset } = file;
  if (!contents) return readAtOnce(depotFilename, Number(offset) + start, end - start);
  if (contents.length !== Number(file.length)) return undefined;
  return Buffer.from(contents.buffer, contents.byteOffset, contents.length).subarray(start, end);
}

/** A whole file is checked by its MD5, and the start of one by its signature. */
function startsAsLoaded({ length, md5, signature }: FileMessage, bytes: Buffer): boolean {
  if (bytes.length === Number(length))
    return length === 0n || createHash('md5').update(bytes).digest('hex') === md5;
  return bytes.length < 4 || bytes.readUInt32BE() === signature;
}

/** Part of a job's contents in one piece. It is shorter than asked only at their end. */
export async function readRange(
  job: Job<FileMessage>,
  start: number,
  end: number,
): Promise<Buffer> {
  const { message } = job;
  const bytes =
    withoutStream(message, start, Math.min(end, Number(message.length))) ??
    Buffer.concat((await job.contents({ start, end }).toArray()) as Buffer[]);
  if (start === 0 && !message.contents && !startsAsLoaded(message, bytes))
    await refuseDamaged(job.sql, message);
  return bytes;
}
