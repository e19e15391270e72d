import { decodeXML } from 'entities';
import { findProgram } from '../../common/programs/find.js';
import type { Disk } from './disk.js';
import { damageOf, linesOf, numberIn, outputOf } from './tools.js';

export interface Run {
  fileOffset: number;
  diskOffset: number;
  length: number;
}

/** Where a file's contents lie, by fiwalk. */
export interface Placement {
  volumeStart: number;
  inode?: number;
  /** Without its holes. */
  runs: Run[];
  /** Its contents are within its NTFS record. */
  isResident?: boolean;
  sha1?: string;
  linkTarget?: string;
}

const MOST_RUNS = 4096;
const LOOK_AHEAD = 256;

function addRun(file: Placement, line: string): void {
  const diskOffset = numberIn(line, / img_offset='(\d+)'/);
  const fileOffset = numberIn(line, / file_offset='(\d+)'/);
  const length = numberIn(line, / len='(\d+)'/);
  if (line.includes("type='resident'")) file.isResident = true;
  else if (diskOffset !== undefined && fileOffset !== undefined && length)
    if (file.runs.length < MOST_RUNS) file.runs.push({ fileOffset, diskOffset, length });
}

/** fiwalk's DFXML has an element on each line. */
async function* walk(disk: Disk): AsyncGenerator<Placement, void> {
  if (!findProgram('fiwalk')) return;
  // SHA-1 alone, for files under 1 GB. In 4.11, asking for MD5 alone leaves out deleted files.
  const output = outputOf(['fiwalk', '-x', '-z', '-1', '-G1', ...disk.parts], disk.watch);
  let file: Placement = { volumeStart: 0, runs: [] };
  try {
    for await (const line of linesOf(output)) {
      const [, tag, text = ''] = /^ *<(\/?\w+)[^>]*>([^<]*)/.exec(line) ?? [];
      if (tag === 'volume') file.volumeStart = numberIn(line, /offset='(\d+)'/) ?? 0;
      else if (tag === 'inode') file.inode = Number(text);
      else if (tag === '/parent_object') file.inode = undefined;
      else if (tag === 'byte_run') addRun(file, line);
      else if (tag === 'hashdigest' && line.includes("'sha1'")) file.sha1 = text;
      else if (tag === 'link_target')
        file.linkTarget = decodeXML(Buffer.from(text, 'latin1').toString());
      else if (tag === '/fileobject') {
        yield file;
        file = { volumeStart: file.volumeStart, runs: [] };
      }
    }
  } catch (error) {
    // Nothing is lost: icat reads the remaining files, and reports what is wrong with them.
    damageOf(error);
  }
}

/** Follows fiwalk in step with fls. Both walk a file system in the same order. */
export class Placements {
  private readonly source: AsyncGenerator<Placement, void>;
  private ahead: Placement[] = [];

  constructor(disk: Disk) {
    this.source = walk(disk);
  }

  /** To be asked for every entry, in order. */
  async next(volumeStart: number, inode: number): Promise<Placement | undefined> {
    for (let at = 0; at < LOOK_AHEAD; at++) {
      const file = this.ahead[at] ?? (await this.readOne());
      if (!file || file.volumeStart > volumeStart) return undefined;
      if (file.volumeStart < volumeStart) this.ahead.splice(at--, 1);
      else if (file.inode === inode) {
        // It stays, for the file's other streams.
        this.ahead = this.ahead.slice(at);
        return file;
      }
    }
    return undefined;
  }

  async close(): Promise<void> {
    await this.source.return();
  }

  private async readOne(): Promise<Placement | undefined> {
    const { value } = await this.source.next();
    if (value) this.ahead.push(value);
    return value ?? undefined;
  }
}
