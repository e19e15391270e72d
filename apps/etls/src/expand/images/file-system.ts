import type { Disk, Span } from './disk.js';
import { numberIn, reportOf } from './tools.js';

/** Its `end` is where it says that it ends, which may be beyond the disk. */
export interface FileSystem extends Span {
  /** As fsstat names it, such as FAT32, exFAT, NTFS or Ext4. */
  type: string;
  /** The unit in which the Sleuth Kit counts its blocks. */
  blockSize: number;
}

/** The rest is a line for each block group or FAT chain. */
const SUMMARY_LINES = 120;

/** The file system that starts at a byte of the disk, or why none can be read there. */
export async function fileSystemAt(disk: Disk, start: number): Promise<FileSystem | string> {
  const { text, failure } = await reportOf(disk.runAt(start, 'fsstat', []), SUMMARY_LINES);
  const type = /^File System Type: (.+)/m.exec(text)?.[1];
  if (!type) return failure ?? 'fsstat finds no file system';

  const inSectors = /FAT|NTFS/.test(type);
  const unit = inSectors
    ? numberIn(text, /^Sector Size: (\d+)/m)
    : (numberIn(text, /^Fragment Size: (\d+)/m) ??
      numberIn(text, /^(?:Allocation )?Block Size: (\d+)/m));
  const last = inSectors
    ? numberIn(
        text,
        type === 'exFAT' ? /^Range: 0 - (\d+)/m : /^Total (?:Sector )?Range: 0 - (\d+)/m,
      )
    : numberIn(text, /^(?:Total )?(?:Block|Fragment) Range: 0 - (\d+)/m);
  const blockSize = (type === 'NTFS' ? numberIn(text, /^Cluster Size: (\d+)/m) : unit) ?? 512;
  const end = unit && last ? start + (last + 1) * unit : disk.size;
  return { type, start, end, blockSize };
}
