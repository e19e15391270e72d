import { plural } from '#base';
import type { Delivered, Omission, Outgoing } from '#bus';
import type { FileMessage, Message } from '#codec';
import type { RunningJob } from './job.js';

function isSameFile(own: Message, sent: FileMessage): boolean {
  if (own.kind !== 'file') return false;
  const fields = ['fileId', 'md5', 'length', 'depotId', 'offset'] as const;
  if (fields.some((field) => own[field] !== sent[field])) return false;
  // Contents that came from the depot can be no others, as long as the length and hash agree.
  return !own.contents || !sent.contents || Buffer.compare(own.contents, sent.contents) === 0;
}

/**
 * A problem for each job that sent new files which no route took, since nothing else records them.
 * A job's own file is in the catalog, and may well have come to the end of its routes.
 * `senders` has the job of each outgoing message.
 */
export function unroutedFiles(
  senders: RunningJob[],
  outgoing: Outgoing[],
  delivered: Delivered[],
): Omission[] {
  const taken = new Set(delivered.map(({ message }) => message));
  const byJob = new Map<RunningJob, FileMessage[]>();
  for (const [index, { message }] of outgoing.entries()) {
    const job = senders[index]!;
    if (message.kind !== 'file' || taken.has(message) || isSameFile(job.message, message)) continue;
    if (!byJob.get(job)?.push(message)) byJob.set(job, [message]);
  }
  return [...byJob].flatMap(([job, files]) => {
    const { fileId, fileType } = files[0]!;
    const reason = `Its ETL sent ${plural(files.length, 'new file')} that no route takes, so no ETL got the contents. The first has the type ${fileType} and the id ${fileId}.`;
    return job.omissionOf('problem', { reason }) ?? [];
  });
}
