import type { Disk } from './disk.js';
import type { FileSystem } from './file-system.js';
import type { Run } from './placements.js';
import { recentPages } from './recent.js';
import { damageOf, linesOf } from './tools.js';

const PAGE_BLOCKS = 32_768;
const PAGES_KEPT = 256;

/** Tells whether any block of a deleted file is in use again. icat reads such a block regardless. */
export function reuseCheck(disk: Disk, fileSystem: FileSystem): (runs: Run[]) => Promise<boolean> {
  const { start, end, blockSize } = fileSystem;
  const lastBlock = Math.floor((end - start) / blockSize) - 1;
  const pageOf = recentPages(PAGES_KEPT, async (index) => {
    const first = index * PAGE_BLOCKS;
    const range = `${first}-${Math.min(first + PAGE_BLOCKS - 1, lastBlock)}`;
    const inUse = new Uint8Array(PAGE_BLOCKS);
    try {
      for await (const line of linesOf(disk.runAt(start, 'blkls', ['-l', '-a'], range)))
        if (/^\d+\|a$/.test(line)) inUse[parseInt(line) - first] = 1;
    } catch (error) {
      // The blocks up to the damage are known. Beyond it, the file itself cannot be read.
      damageOf(error);
    }
    return inUse;
  });

  return async (runs) => {
    for (const { diskOffset, length } of runs) {
      const stop = Math.ceil((diskOffset - start + length) / blockSize);
      for (let block = Math.floor((diskOffset - start) / blockSize); block < stop;) {
        const index = Math.floor(block / PAGE_BLOCKS);
        const first = index * PAGE_BLOCKS;
        if ((await pageOf(index)).subarray(block - first, stop - first).includes(1)) return true;
        block = first + PAGE_BLOCKS;
      }
    }
    return false;
  };
}
