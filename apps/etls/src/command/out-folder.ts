import { constants, type Dirent } from 'node:fs';
import { lstat, open, readdir, readlink } from 'node:fs/promises';
import { fileNameOf } from '#catalog';
import type { Results } from './results.js';

const SLASH = Buffer.from('/');
/** In case the entry has changed since it was listed. Windows has neither of the last two. */
const READ_PLAINLY = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

function kindOf(entry: Dirent<Buffer>): string {
  if (entry.isFIFO()) return 'a FIFO';
  return entry.isSocket() ? 'a socket' : 'a device';
}

const shown = (name: Buffer): string => `{out}/${fileNameOf(name).text}`;

/** Each step gives false once a limit is passed. Names are bytes, since they need not be UTF-8. */
class OutFolder {
  constructor(
    private readonly root: Buffer,
    private readonly results: Results,
  ) {}

  /** `prefix` is empty, or ends in a slash. */
  async takeFolder(prefix: Buffer): Promise<boolean> {
    const listing = readdir(this.pathOf(prefix), { withFileTypes: true, encoding: 'buffer' });
    const entries = (await this.orProblem(listing, prefix)) ?? [];
    // In a fixed order, so that another try meets the same entries at the same place.
    for (const entry of entries.sort((a, b) => a.name.compare(b.name))) {
      if (!(await this.take(entry, Buffer.concat([prefix, entry.name])))) return false;
    }
    return true;
  }

  private pathOf(name: Buffer): Buffer {
    return Buffer.concat([this.root, SLASH, name]);
  }

  private async take(entry: Dirent<Buffer>, name: Buffer): Promise<boolean> {
    if (entry.isDirectory()) return this.takeFolder(Buffer.concat([name, SLASH]));
    if (entry.isFile()) return this.takeFile(name);
    const target = entry.isSymbolicLink() && (await readlink(this.pathOf(name), 'buffer'));
    const what = target
      ? `a link to ${fileNameOf(target).text}, which was not followed`
      : `${kindOf(entry)}, which was not read`;
    await this.results.record({ note: [`The program left ${shown(name)}, ${what}.`] });
    return true;
  }

  private async takeFile(name: Buffer): Promise<boolean> {
    const file = await this.orProblem(open(this.pathOf(name), READ_PLAINLY), name);
    if (!file) return true;
    const contents = file.createReadStream();
    try {
      return await this.results.addLeftFile(name, contents);
    } finally {
      contents.destroy();
    }
  }

  /** Only what another try would meet again is a problem. Any other error fails the try. */
  private async orProblem<T>(work: Promise<T>, name: Buffer): Promise<T | undefined> {
    try {
      return await work;
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (!['EACCES', 'EPERM', 'ELOOP', 'ENAMETOOLONG'].includes(code)) throw error;
      const problem = `The program left ${shown(name)}, which could not be read (${code}).`;
      await this.results.record({ problem: [problem] });
      return undefined;
    }
  }
}

/** Adds the regular files in a folder as children, and reports everything else that it holds. */
export async function takeOutFolder(path: string, results: Results): Promise<void> {
  const found = await lstat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (found?.isDirectory()) {
    await new OutFolder(Buffer.from(path), results).takeFolder(Buffer.alloc(0));
  } else if (found) {
    const problem =
      'The program replaced the folder {out} with a file or link, which was not read.';
    await results.record({ problem: [problem] });
  }
}
