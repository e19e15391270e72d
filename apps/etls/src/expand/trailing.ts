import type { ArchiveBytes } from './archive-bytes.js';
import type { Member, Note } from './member.js';

// prettier-ignore
const FILE_STARTS = [
  'PK\x03\x04', '7z\xbc\xaf', 'Rar!', '\xfd7zXZ', 'BZh', '\x1f\x8b\x08', '(\xb5/\xfd', 'MSCF',
  '%PDF', '\xff\xd8\xff', '\x89PNG',
];

/** So many bytes beside an archive could be anything, and are passed on to be identified. */
export const WORTH_KEEPING_BYTES = 512;

/** Notes what follows an archive's end, unless it is padding. Another file becomes a member. */
export async function* trailingBytes(
  archive: ArchiveBytes,
  end: number,
  note: Note,
): AsyncGenerator<Member> {
  const start = await archive.skipZeros(end);
  const length = archive.size - start;
  if (length <= 0) return;
  note(`It has ${length} more bytes after its end, from offset ${start}.`);
  const first = (await archive.read(start, 8)).toString('latin1');
  if (length < WORTH_KEEPING_BYTES && !FILE_STARTS.some((mark) => first.startsWith(mark))) return;
  const name = Buffer.from(`after-the-end-${start}`);
  yield { name, kind: 'file', declaredSize: length, read: () => archive.chunks(start, length) };
}
