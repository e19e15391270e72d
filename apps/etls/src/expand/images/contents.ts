import { createHash } from 'node:crypto';
import { DamagedError } from '#etl';
import type { Disk } from './disk.js';
import type { FileSystem } from './file-system.js';
import type { Entry } from './listing.js';
import type { Placement, Run } from './placements.js';
import { readResident } from './resident.js';
import { damageOf } from './tools.js';

/** Up to about here, starting icat takes longer than reading the file. */
const SMALL_BYTES = 8 * 2 ** 20;

/** Reads the files of one file system. */
export class ContentsReader {
  /** Where NTFS has its records, once the listing has reached $MFT. */
  recordTable: Run[] = [];

  constructor(
    private readonly disk: Disk,
    private readonly fileSystem: FileSystem,
  ) {}

  async *read(entry: Entry, placement?: Placement): AsyncGenerator<Buffer> {
    if (entry.size === 0) return;
    const small = placement && (await this.readSmall(entry, placement));
    if (small) {
      yield small;
      return;
    }
    let given = 0;
    for await (const chunk of this.icat(entry)) {
      given += chunk.length;
      yield chunk;
    }
    if (given < entry.size) throw new DamagedError(`icat gave ${given} of its ${entry.size} bytes`);
  }

  withoutHoles(entry: Entry): AsyncGenerator<Buffer> {
    return this.icat(entry, '-h');
  }

  private icat({ address, isDeleted }: Entry, ...flags: string[]): AsyncGenerator<Buffer> {
    if (isDeleted) flags.push('-r');
    return this.disk.runAt(this.fileSystem.start, 'icat', flags, address);
  }

  /** Straight from the disk, and only if the bytes have the SHA-1 that the Sleuth Kit found. */
  private async readSmall({ size, inode }: Entry, placement: Placement) {
    if (size > SMALL_BYTES || !placement.sha1) return undefined;
    try {
      const bytes = placement.isResident
        ? await readResident(this.disk, this.recordTable, inode)
        : await this.readRuns(size, placement.runs);
      if (bytes?.length !== size) return undefined;
      return createHash('sha1').update(bytes).digest('hex') === placement.sha1 ? bytes : undefined;
    } catch (error) {
      // The damage may be in a neighbour that shares the page.
      damageOf(error);
      return undefined;
    }
  }

  private async readRuns(size: number, runs: Run[]): Promise<Buffer> {
    const bytes = Buffer.alloc(size);
    for (const { fileOffset, diskOffset, length } of runs)
      await this.disk.read(bytes.subarray(fileOffset, fileOffset + length), diskOffset);
    return bytes;
  }
}
