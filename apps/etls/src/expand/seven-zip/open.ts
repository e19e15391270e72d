import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { FileMessage } from '#codec';
import { contentTypeName, type Job } from '#etl';
import { findProgram } from '../../common/programs/find.js';
import { openScratch } from '../../common/programs/scratch.js';
import { ArchiveBytes } from '../archive-bytes.js';
import type { Member } from '../member.js';
import { findParts, gatherParts, joinedContents, type Parts } from '../parts.js';
import { trailingBytes } from '../trailing.js';
import { FORMATS, SEVEN_ZIP } from './formats.js';
import { unlistedOnDisc } from './iso-trees.js';
import { list } from './listing.js';
import { membersOf, unsupported } from './members.js';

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

/** A listing, or the reason why there is none. One installed build may have a format that another lacks. */
async function listAsOneOf(job: Job, path: string, formats: string[]) {
  const programs = SEVEN_ZIP.flatMap((name) => findProgram(name) ?? []);
  if (programs.length === 0) throw new Error('7-Zip is no longer on the PATH');
  const faults: string[] = [];
  const lacking = new Set(formats);
  for (const format of formats) {
    for (const program of programs) {
      const archive = { program, path, format };
      const listing = await list(job, archive);
      if (typeof listing !== 'string') {
        // That a format which was tried before is damaged or encrypted must not go unsaid.
        listing.faults.push(...faults);
        return { archive, listing };
      }
      if (listing.includes('Unsupported archive type')) continue;
      lacking.delete(format);
      if (!listing.includes('Is not archive')) faults.push(listing);
      break;
    }
  }
  if (/encrypted/i.test(faults[0] ?? ''))
    return 'It is encrypted, and so are the names of its members.';
  if (lacking.size === formats.length) return unsupported(formats[0] ?? '');
  return `7-Zip could not open it: ${faults[0] ?? 'it is damaged, or in a format that this 7-Zip lacks'}.`;
}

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
    if (typeof opened === 'string') return job.problem({ reason: opened });

    const { entries, faults, end, volumes } = opened.listing;
    const name = unpackedName(parts?.series.kind === 'bytes' ? parts.series.stem : path);
    const fault = yield* membersOf(job, opened.archive, entries, name);
    if (fault !== undefined && faults.length === 0) faults.push(fault);
    if (
      ['iso', 'udf'].includes(opened.archive.format.toLowerCase()) &&
      (parts?.files.length ?? 1) === 1
    )
      yield* unlistedOnDisc(new ArchiveBytes(job), entries);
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
