import { DamagedError } from '#etl';
import type { Disk } from './disk.js';
import type { FileSystem } from './file-system.js';
import { linesOf } from './tools.js';

/** A name in a file system. On NTFS each stream of a file is an entry. */
export interface Entry {
  /** A character for each byte. */
  path: string;
  /** What icat takes: the inode, and on NTFS the attribute's type and id. */
  address: string;
  inode: number;
  /** The inode's: `r` regular, `d` folder, `l` link, `v` or `V` made up by fls, `-` unknown. */
  type: string;
  /** The same, by the folder that holds the name. */
  nameType: string;
  isDeleted: boolean;
  /** The name is deleted, and the inode now belongs to another file. */
  isReallocated: boolean;
  size: number;
  modifiedAt?: Date;
}

/**
 * The long format. In the body file format, a name could end in " (deleted)" or hold a "|". Here it
 * ends at a tab, and fls prints every control character in a name as "^".
 */
const LINE =
  /^(.)\/(.) (\* )?((\d+)(?:-\d+-\d+)?)(\(realloc\))?:\t([^\t]*)\t(\S+) (\S+)[^\t]*(?:\t[^\t]*){3}\t(-?\d+)\t/;

function entryOf(line: string): Entry | undefined {
  const match = LINE.exec(line);
  if (!match) return undefined;
  const [, nameType, type, star, address, inode, realloc, path, day, time, size] = match;
  const modifiedAt = new Date(`${day}T${time}Z`);
  return {
    path: path!,
    address: address!,
    inode: Number(inode),
    type: type!,
    nameType: nameType!,
    isDeleted: star !== undefined,
    isReallocated: realloc !== undefined,
    size: Number(size),
    modifiedAt: Number.isNaN(modifiedAt.getTime()) ? undefined : modifiedAt,
  };
}

/** Every name, with "." and "..". A folder comes just before what it holds. */
export async function* entriesOf(disk: Disk, { start }: FileSystem): AsyncGenerator<Entry> {
  let strange: string | undefined;
  for await (const line of linesOf(disk.runAt(start, 'fls', ['-r', '-p', '-l', '-a']))) {
    const entry = entryOf(line);
    if (entry) yield entry;
    else strange ??= line.slice(0, 200);
  }
  if (strange) throw new DamagedError(`fls printed a line that is no entry, "${strange}"`);
}

/** The inodes that are in use and not empty, whether or not a name leads to them. */
export async function* inodesOf(disk: Disk, { start }: FileSystem): AsyncGenerator<Entry> {
  // Only this format shows an inode's type.
  for await (const line of linesOf(disk.runAt(start, 'ils', ['-a', '-m']))) {
    const match = /\|(\d+)\|.\/r[^|]{9}\|\d+\|\d+\|([1-9]\d*)\|\d+\|(\d+)\|\d+\|\d+$/.exec(line);
    if (!match) continue;
    const [, inode, size, modified] = match;
    yield {
      path: `$Unnamed/${inode}`,
      address: inode!,
      inode: Number(inode),
      type: 'r',
      nameType: '-',
      isDeleted: false,
      isReallocated: false,
      size: Number(size),
      modifiedAt: Number(modified) ? new Date(Number(modified) * 1000) : undefined,
    };
  }
}
