import type { Disk, Span } from './disk.js';
import { type FileSystem, fileSystemAt } from './file-system.js';
import { numberIn, reportOf } from './tools.js';

/** A partition, a file system that no table lists, or the whole disk. */
export interface Volume extends Span {
  /** The folder for its files. The whole disk has none. */
  name: string;
  /** Such as "Linux (0x83)". */
  description?: string;
  /** Or why there is none that can be read. */
  fileSystem: FileSystem | string;
}

type Partition = Omit<Volume, 'fileSystem'>;

const ROW = /^\d+: +(Meta|-+|[\d:]+) +(\d+) +\d+ +(\d+) *(.*)$/gm;
const ALIGNMENT = 2 ** 20;
/** The table's copy at the end of the disk. */
const GPT_BACKUP_BYTES = 16_384;

async function readTable(disk: Disk): Promise<{ partitions: Partition[]; tables: Span[] }> {
  const { text } = await reportOf(disk.run('mmls', []), Infinity);
  const unit = numberIn(text, /^Units are in (\d+)-byte/m) ?? disk.sectorSize;
  const partitions: Partition[] = [];
  const tables: Span[] = [];
  for (const [, slot, first, length, label] of text.matchAll(ROW)) {
    const span = { start: Number(first) * unit, end: (Number(first) + Number(length)) * unit };
    const description = Buffer.from(label!, 'latin1').toString();
    if (/^\d/.test(slot!))
      partitions.push({ ...span, name: `partition-${partitions.length + 1}`, description });
    else if (slot === 'Meta' && /Table|Header/.test(description)) tables.push(span);
  }
  if (text.startsWith('GUID'))
    tables.push({ start: disk.size - GPT_BACKUP_BYTES - unit, end: disk.size });
  return { partitions, tables };
}

/** What no span covers. */
function gapsBetween(spans: Span[], size: number): Span[] {
  const gaps: Span[] = [];
  let reached = 0;
  for (const { start, end } of [...spans, { start: size, end: size }].sort(byStart)) {
    if (Math.min(start, size) > reached) gaps.push({ start: reached, end: Math.min(start, size) });
    reached = Math.max(reached, end);
  }
  return gaps;
}

const byStart = (a: Span, b: Span) => a.start - b.start;
const isReadable = ({ fileSystem }: Volume) => typeof fileSystem !== 'string';

/** What a volume uses. NTFS keeps a copy of its boot sector just after its end. */
function usedBy(volume: Volume, { sectorSize }: Disk): Span {
  const { fileSystem } = volume;
  if (typeof fileSystem === 'string') return volume;
  return { ...fileSystem, end: fileSystem.end + (fileSystem.type === 'NTFS' ? sectorSize : 0) };
}

/** A deleted partition still lies where partitioning tools put one. */
async function* unlistedIn(disk: Disk, gap: Span): AsyncGenerator<Volume> {
  for (let from = gap.start; ;) {
    let found: FileSystem | undefined;
    for (const start of new Set([from, Math.ceil(from / ALIGNMENT) * ALIGNMENT])) {
      if (found || start >= gap.end || start % disk.sectorSize !== 0) continue;
      const fileSystem = await fileSystemAt(disk, start);
      if (typeof fileSystem !== 'string') found = fileSystem;
    }
    if (!found) return;
    const { start, end } = found;
    const volume = { name: `unlisted-at-${start}`, start, end, fileSystem: found };
    yield volume;
    from = usedBy(volume, disk).end;
  }
}

/** The volumes of a disk in the order in which they lie, and the space that none of them uses. */
export async function layOut(disk: Disk): Promise<{ volumes: Volume[]; gaps: Span[] }> {
  const { partitions, tables } = await readTable(disk);
  const whole: Volume = {
    name: '',
    start: 0,
    end: disk.size,
    fileSystem: await fileSystemAt(disk, 0),
  };
  let volumes: Volume[] = [];
  for (const partition of partitions)
    volumes.push({ ...partition, fileSystem: await fileSystemAt(disk, partition.start) });

  if (isReadable(whole)) {
    // A file system's boot code can pass for a partition table.
    const { end } = usedBy(whole, disk);
    const isReal = (volume: Volume) =>
      volume.start > 0 && (isReadable(volume) || (volume.start >= end && volume.end <= disk.size));
    volumes = [whole, ...volumes.filter(isReal)];
  } else if (volumes.length === 0) volumes = [whole];

  const gaps = () =>
    gapsBetween([...tables, ...volumes.map((each) => usedBy(each, disk))], disk.size);
  for (const gap of gaps()) for await (const volume of unlistedIn(disk, gap)) volumes.push(volume);
  return { volumes: volumes.sort(byStart), gaps: gaps() };
}
