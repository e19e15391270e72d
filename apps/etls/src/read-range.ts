import type { Job } from '#etl';

/** Part of a job's contents in one piece. It is shorter than asked only at their end. */
export async function readRange(
  job: Pick<Job, 'contents'>,
  start: number,
  end: number,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of job.contents({ start, end })) chunks.push(chunk);
  return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
}
