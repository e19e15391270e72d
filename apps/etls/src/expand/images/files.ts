import { fileNameOf } from '#catalog';
import { linkNote } from '../../common/link-note.js';
import type { Member } from '../member.js';
import { ContentsReader } from './contents.js';
import type { Disk } from './disk.js';
import type { FileSystem } from './file-system.js';
import { InodeSet } from './inode-set.js';
import { entriesOf, type Entry, inodesOf } from './listing.js';
import type { Placement, Placements } from './placements.js';
import { reuseCheck } from './reuse.js';

type Details = Omit<Member, 'name'>;

const DOTS = /(^|\/)\.\.?(:[^/]*)?$/;
/** NTFS's indexes, as of a folder, which hold no contents. */
const INDEX = /-144-\d+$/;
/** The inodes below these are the file system's own, and some have no name. */
const FIRST_INODES: Record<string, number> = { NTFS: 16, Ext2: 11, Ext3: 11, Ext4: 11 };
/** On these every folder holds a "." entry. */
const HAS_DOTS = /^(FAT|Ext)/;

const DEVICE: Details = { kind: 'device', note: 'A device, which has no contents.' };
const SOCKET: Details = { kind: 'socket', note: 'A socket, which has no contents.' };
const PIPE: Details = { kind: 'fifo', note: 'A named pipe, which has no contents.' };
const SPECIAL: Record<string, Details> = { b: DEVICE, c: DEVICE, h: SOCKET, s: SOCKET, p: PIPE };

/** The members that one file system gives. */
export class Files {
  private readonly reader: ContentsReader;
  private readonly isReused: ReturnType<typeof reuseCheck>;
  private readonly isNtfs: boolean;

  constructor(
    private readonly disk: Disk,
    private readonly fileSystem: FileSystem,
    /** What comes before each path. */
    private readonly folder: string,
    private readonly onProblem: (reason: string) => void,
  ) {
    this.reader = new ContentsReader(disk, fileSystem);
    this.isReused = reuseCheck(disk, fileSystem);
    this.isNtfs = fileSystem.type === 'NTFS';
  }

  async *members(placements: Placements): AsyncGenerator<Member> {
    const { disk, fileSystem } = this;
    const firstInode = FIRST_INODES[fileSystem.type];
    const named = new InodeSet();
    let opened: Entry | undefined;
    for await (const entry of entriesOf(disk, fileSystem)) {
      // fls passes over a folder that it cannot read, and does not say so.
      if (opened && !entry.path.startsWith(`${opened.path}/`)) this.reportUnread(opened);
      const isFolder = entry.type === 'd' && !entry.isDeleted && !DOTS.test(entry.path);
      opened = isFolder && HAS_DOTS.test(fileSystem.type) ? entry : undefined;

      const placement = await placements.next(fileSystem.start, entry.inode);
      if (this.isNtfs && entry.path === '$MFT') this.reader.recordTable = placement?.runs ?? [];
      if (firstInode && !entry.isDeleted) named.add(entry.inode);
      if (!this.isFile(entry)) continue;
      // fiwalk knows only a file's main stream.
      const isStream = this.isNtfs && /:[^/]*$/.test(entry.path);
      yield this.member(entry, await this.detailsOf(entry, isStream ? undefined : placement));
    }
    if (opened) this.reportUnread(opened);
    if (!firstInode) return;
    for await (const entry of inodesOf(disk, fileSystem)) {
      if (entry.inode < firstInode || named.has(entry.inode)) continue;
      const note = 'It is in use, but no folder that could be read has a name for it.';
      yield this.member(entry, { note, ...(await this.detailsOf(entry)) });
    }
  }

  private isFile({
    path,
    address,
    type,
    nameType,
    size,
    isDeleted,
    isReallocated,
  }: Entry): boolean {
    if (type === 'v' || type === 'V' || INDEX.test(address) || DOTS.test(path)) return false;
    // The first would pass for an image that is cut short. The second is a hole as large as the volume.
    if (this.isNtfs && (path === '$Boot' || path === '$BadClus:$Bad')) return false;
    if (size === 0 && path.endsWith(' (Volume Label Entry)')) return false;
    // An unused inode with neither a name nor contents.
    if (path.startsWith('$OrphanFiles/') && (size === 0 || isReallocated)) return false;
    if (isDeleted && (isReallocated || type === '-')) return nameType !== 'd';
    // An NTFS folder may have streams.
    return type !== 'd' || address.includes('-128-');
  }

  private async detailsOf(entry: Entry, placement?: Placement): Promise<Details> {
    const { type, size, isDeleted, modifiedAt } = entry;
    if (entry.isReallocated)
      return { kind: 'file', note: 'Only its name is left: its inode belongs to another file.' };
    if (type === '-' && !isDeleted)
      return { kind: 'file', problem: 'The Sleuth Kit cannot read its inode.' };
    if (type === 'l') {
      const target = placement?.linkTarget;
      const note = target ? linkNote(Buffer.from(target)) : 'A link, which was not followed.';
      return { kind: 'link', modifiedAt, note };
    }
    const special = SPECIAL[type];
    if (special) return { ...special, modifiedAt };
    if (isDeleted && size === 0)
      return { kind: 'file', modifiedAt, note: 'It was empty, or only its name is left.' };
    return { kind: 'file', modifiedAt, ...(await this.contentsOf(entry, placement)) };
  }

  private async contentsOf(entry: Entry, placement?: Placement): Promise<Omit<Details, 'kind'>> {
    const { size, isDeleted, path } = entry;
    const withoutHoles = () => this.reader.withoutHoles(entry);
    // NTFS's change journal is a hole up to its newest records.
    if (this.isNtfs && path === '$Extend/$UsnJrnl:$J')
      return { read: withoutHoles, note: 'It is stored without the hole at its start.' };
    // One such file would use up the whole image's allowance.
    if (size < 0 || size > Math.max(this.fileSystem.end - this.fileSystem.start, 2 ** 26)) {
      const claim = `Its size of ${size} bytes is more than its file system's`;
      return isDeleted
        ? { problem: `${claim}, so it was not recovered.` }
        : { read: withoutHoles, problem: `${claim}, so it is stored without its holes.` };
    }
    const read = () => this.reader.read(entry, placement);
    if (!isDeleted) return { read, declaredSize: size };
    if (!placement || !(await this.isReused(placement.runs))) return { read };
    return { read, problem: 'Blocks of this deleted file are in use again, and hold other data.' };
  }

  private reportUnread({ path }: Entry): void {
    const { text } = fileNameOf(Buffer.from(this.folder + path, 'latin1'));
    this.onProblem(`The Sleuth Kit cannot read the folder "${text}".`);
  }

  private member({ path, isDeleted }: Entry, details: Details): Member {
    const name = Buffer.from(this.folder + path, 'latin1');
    return { name, origin: isDeleted ? 'undeleted' : undefined, ...details };
  }
}
