import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { FileMessage } from '#codec';
import { contentTypeName, type Job } from '#etl';
import { openScratch } from '../../common/programs/scratch.js';
import { ArchiveBytes } from '../archive-bytes.js';
import type { Member } from '../member.js';
import { findParts, gatherParts, joinedContents, type Parts } from '../parts.js';
import { trailingBytes } from '../trailing.js';
import { FORMATS } from './formats.js';
import { list } from './listing.js';
import { membersOf } from './members.js';

function formatsOf({ message }: Job<FileMessage>, parts?: Parts): string[] {
  if (parts?.series.kind === 'zip') return ['zip'];
  const types = [message.fileType, ...message.types];
  return [...new Set(types.flatMap((type) => FORMATS[contentTypeName(type) ?? 'any'] ?? []))];
}

/** What the tool that made a compressed stream would call its contents. */
function unpackedName(path: string): string {
  return path
    .slice(path.lastIndexOf('/') + 1)
    .replace(/(?<=.)\.(txz|tbz2?|tb2|tlz|taz)$/i, '.tar')
    .replace(/(?<=.)\.(xz|bz2|lzma|z)$/i, '');
}

/** Gives the path at which 7-Zip is to start. */
async function save(job: Job<FileMessage>, folder: string, parts?: Parts) {
  if (parts?.series.kind !== 'bytes') {
    const paths = await gatherParts(job, folder);
    return paths === 'later-part' ? undefined : paths[0];
  }
  // Told which format to open, 7-Zip would not join these by itself.
  const path = join(folder, 'part');
  await pipeline(joinedContents(job, parts), createWriteStream(path, { mode: 0o600 }));
  return path;
}

async function listAsOneOf(job: Job, path: string, formats: string[]) {
  const refusals: string[] = [];
  for (const format of formats) {
    const listing = await list(job, { path, format });
    if (typeof listing !== 'string') {
      // That a format which was tried before is damaged or encrypted must not go unsaid.
      listing.faults.push(...refusals.filter((text) => !isOtherFormat(text)));
      return { archive: { path, format }, listing };
    }
    refusals.push(listing);
  }
  return refusals.find((text) => !isOtherFormat(text)) ?? refusals.at(-1)!;
}

const isOtherFormat = (refusal: string) => refusal.includes('Is not archive');

/** The members of whatever 7-Zip opens. Only the archive is written to disk; they come through a pipe. */
export async function* openWithSevenZip(
  job: Job<FileMessage>,
  path: string,
): AsyncGenerator<Member> {
  const parts = await findParts(job);
  const scratch = await openScratch();
  try {
    const saved = await save(job, scratch.folder, parts);
    if (saved === undefined) return;
    const opened = await listAsOneOf(job, saved, formatsOf(job, parts));
    if (typeof opened === 'string') {
      const reason = /encrypted/i.test(opened)
        ? 'It is encrypted, and so are the names of its members.'
        : `7-Zip could not open it: ${opened}.`;
      return job.problem({ reason });
    }

    const { entries, faults, end, volumes } = opened.listing;
    const name = unpackedName(parts?.series.kind === 'bytes' ? parts.series.stem : path);
    const fault = yield* membersOf(job, opened.archive, entries, name);
    if (fault !== undefined && faults.length === 0) faults.push(fault);
    const count = parts?.files.length ?? 1;
    if (parts?.series.kind !== 'bytes' && volumes < count)
      faults.push(`it used only ${volumes} of the ${count} parts`);
    if (end !== undefined && count > 1) faults.push('more bytes follow its end');
    else if (end !== undefined) {
      const notes: string[] = [];
      yield* trailingBytes(new ArchiveBytes(job), end, (reason) => notes.push(reason));
      for (const reason of notes) job.note({ reason });
    }
    // After the last checkpoint, so that a resumed try does not say it twice.
    if (faults.length > 0)
      job.problem({ reason: `7-Zip could not read all of it: ${faults.join('; ')}.` });
  } finally {
    await scratch.remove();
  }
}
