import { isUtf8 } from 'node:buffer';
import { DamagedError, type Job } from '#etl';
import { linkNote } from '../../common/link-note.js';
import type { Member } from '../member.js';
import { Extraction, extractOne } from './extraction.js';
import type { Entry } from './listing.js';
import type { Archive } from './run.js';

const MAX_TARGET_BYTES = 4096;
const ENCRYPTED = 'It is encrypted.';

const bytesOf = (text: string) => Buffer.from(text, 'latin1');

function describe({ name = '', kind, modifiedAt }: Entry): Member {
  const path = process.platform === 'win32' ? name.replaceAll('\\', '/') : name;
  return { name: bytesOf(path), kind, modifiedAt };
}

export function unsupported(format: string): string {
  return format.startsWith('rar')
    ? "This 7-Zip cannot unpack it. It needs a build with the RAR codec, such as the one from 7-zip.org or Debian's 7zip-rar."
    : 'It is packed by a method that this 7-Zip cannot unpack.';
}

/** Reads contents to their end, and gives the first of them and what was wrong. */
async function drain(chunks: AsyncIterable<Buffer>): Promise<{ start: Buffer; damage?: Error }> {
  let start = Buffer.alloc(0);
  try {
    for await (const chunk of chunks)
      if (start.length < MAX_TARGET_BYTES) start = Buffer.concat([start, chunk]);
    return { start };
  } catch (error) {
    if (!(error instanceof DamagedError)) throw error;
    return { start, damage: error };
  }
}

async function memberOf(
  archive: Archive,
  entry: Entry,
  refusal: string | undefined,
  contents: AsyncIterable<Buffer>,
): Promise<Member> {
  const member = describe(entry);
  if (entry.kind === 'folder') return member;
  if (entry.isEncrypted) return { ...member, problem: ENCRYPTED };
  if (refusal === 'Unsupported Method') return { ...member, problem: unsupported(archive.format) };
  if (entry.kind === 'link' && entry.size! <= MAX_TARGET_BYTES) {
    const { start, damage } = await drain(contents);
    if (damage) return { ...member, problem: `It is corrupt: ${damage.message}.` };
    // A hard link may carry the contents, and then it is a file.
    if (entry.target === undefined) return { ...member, note: linkNote(start) };
    const target = bytesOf(entry.target);
    return start.length === 0 || start.equals(target)
      ? { ...member, note: linkNote(target) }
      : { ...member, kind: 'file', read: () => [start] };
  }
  if (entry.kind !== 'file' && entry.kind !== 'link')
    return { ...member, note: 'A special file, which has no contents.' };
  return { ...member, kind: 'file', declaredSize: entry.size, read: () => contents };
}

async function* streamed(job: Job, archive: Archive, entries: Entry[], leftOut: string[]) {
  const extraction = new Extraction(job, archive, entries, leftOut);
  try {
    for (let entry; (entry = await extraction.next());) {
      const refusal = await extraction.refusal(entry);
      const contents = extraction.contents(entry);
      yield await memberOf(archive, entry, refusal, contents);
      // What was not wanted, as on a resumed try, still lies before the next member.
      await drain(contents);
    }
    const { missed, fault } = await extraction.finish();
    for (const entry of missed) {
      const problem = entry.isEncrypted ? ENCRYPTED : '7-Zip lists it, but did not extract it.';
      yield { ...describe(entry), problem };
    }
    return fault;
  } finally {
    await extraction.stop();
  }
}

/** The members of an archive that has been listed. Returns what went wrong with it as a whole. */
export async function* membersOf(
  job: Job,
  archive: Archive,
  entries: Entry[],
  defaultName: string,
): AsyncGenerator<Member, string | undefined> {
  const [first] = entries;
  if (entries.length === 1 && (!first!.name || first!.size === undefined)) {
    const member = first!.name
      ? describe(first!)
      : { ...describe(first!), name: Buffer.from(defaultName) };
    yield { ...member, declaredSize: first!.size, read: () => extractOne(job, archive) };
    return undefined;
  }

  // Nothing would show where a member of unknown size ends, so each is asked for by its name.
  const unsized = entries.filter(({ size }) => size === undefined);
  const textOf = ({ name = '' }: Entry) => bytesOf(name).toString();
  const sized = entries.filter(({ size }) => size !== undefined);
  const fault =
    sized.length > 0 ? yield* streamed(job, archive, sized, unsized.map(textOf)) : undefined;
  const uses = new Map<string | undefined, number>();
  if (unsized.length > 0) for (const { name } of entries) uses.set(name, (uses.get(name) ?? 0) + 1);
  for (const entry of unsized) {
    const canBeNamed = entry.name && uses.get(entry.name) === 1 && isUtf8(bytesOf(entry.name));
    yield canBeNamed
      ? { ...describe(entry), read: () => extractOne(job, archive, textOf(entry)) }
      : {
          ...describe(entry),
          problem: 'It has no size, and no name by which to ask 7-Zip for it.',
        };
  }
  return fault;
}
