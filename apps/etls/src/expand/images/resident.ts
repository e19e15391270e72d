import type { Disk } from './disk.js';
import type { Run } from './placements.js';

const RECORD_BYTES = 1024;
const DATA = 0x80;

/** The last two bytes of each sector are kept in the record's header. */
function restoreSectorEnds(record: Buffer): void {
  const saved = record.readUInt16LE(4);
  for (let sector = 1; sector * 512 <= record.length; sector++)
    record.subarray(saved + sector * 2, saved + sector * 2 + 2).copy(record, sector * 512 - 2);
}

/** The contents that NTFS keeps within a file's record, given the runs of the table of records. */
export async function readResident(
  disk: Disk,
  table: Run[],
  inode: number,
): Promise<Buffer | undefined> {
  const offset = inode * RECORD_BYTES;
  const run = table.find(
    (each) => each.fileOffset <= offset && offset < each.fileOffset + each.length,
  );
  if (!run) return undefined;
  const record = Buffer.alloc(RECORD_BYTES);
  await disk.read(record, run.diskOffset + offset - run.fileOffset);
  restoreSectorEnds(record);
  for (let at = record.readUInt16LE(20); at + 24 <= RECORD_BYTES;) {
    const isUnnamed = record[at + 9] === 0;
    if (record.readUInt32LE(at) === DATA && isUnnamed) {
      const start = at + record.readUInt16LE(at + 20);
      return record.subarray(start, start + record.readUInt32LE(at + 16));
    }
    at += record.readUInt32LE(at + 4) || RECORD_BYTES;
  }
  return undefined;
}
