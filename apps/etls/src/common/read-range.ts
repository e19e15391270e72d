import type { FileMessage } from '#codec';
import type { Job } from '#etl';
import { readAtOnce } from './read-at-once.js';

function withoutStream(file: FileMessage, start: number, end: number): Buffer | undefined {
  const { contents, depotFilename, offset } = file;
  if (!contents) return readAtOnce(depotFilename, Number(offset) + start, end - start);
  if (contents.length !== Number(file.length)) return undefined;
  return Buffer.from(contents.buffer, contents.byteOffset, contents.length).subarray(start, end);
}

/** Part of a job's contents in one piece. It is shorter than asked only at their end. */
export async function readRange(
  job: Job<FileMessage>,
  start: number,
  end: number,
): Promise<Buffer> {
  const small = withoutStream(job.message, start, Math.min(end, Number(job.message.length)));
  if (small) return small;
  const chunks: Buffer[] = [];
  for await (const chunk of job.contents({ start, end })) chunks.push(chunk as Buffer);
  return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
}
