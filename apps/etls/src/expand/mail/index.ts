import type { Readable } from 'node:stream';
import type { FileMessage } from '#codec';
import { CONTENT_TYPES, type Job } from '#etl';
import type { Member } from '../member.js';
import { mailboxMembers } from './mailbox.js';
import { messageMembers } from './message.js';
import { readSavedMail, withoutAppleWrapping } from './text.js';

/** Opens an mbox into its mails, and a mail into its bodies and attachments. */
export async function* openMail(job: Job<FileMessage>): AsyncGenerator<Member> {
  const streams: Readable[] = [];
  const open = () => {
    const stream = job.contents();
    streams.push(stream);
    return readSavedMail(stream);
  };
  try {
    if ([job.message.fileType, ...job.message.types].includes(CONTENT_TYPES.mbox)) {
      yield* mailboxMembers(await open());
      return;
    }
    const faults = yield* messageMembers(async function* () {
      yield* withoutAppleWrapping(await open());
    });
    // After the last checkpoint, so that a resumed try does not report it again.
    if (faults.size > 0) {
      job.problem({ reason: `The mail was not wholly decoded: ${[...faults].join('; ')}.` });
    }
  } finally {
    for (const stream of streams) stream.destroy();
  }
}
