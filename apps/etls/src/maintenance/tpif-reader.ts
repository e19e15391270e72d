import { closeSync } from 'node:fs';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { describeError } from '#bus';
import { md5OfTpifEntry } from '#catalog';
import { openNamedFile } from './named-file.js';
import { type Task, TaskFailure } from './task.js';

const ENTRIES_PER_GROUP = 500;

export interface TpifEntry {
  md5: string;
  size: number;
  /** How far through the zip it lies, from 0 to 1. */
  position: number;
  /** Never gives more than `size` bytes. */
  read(): AsyncIterable<Uint8Array>;
}

async function* contentsOf(zip: ZipFile, entry: Entry): AsyncGenerator<Uint8Array> {
  yield* await zip.openReadStreamPromise(entry);
}

/** The entries of a TPIF that are file contents, some at a time. Their names are never used as paths. */
export async function* readTpif(task: Task, path: string): AsyncGenerator<TpifEntry[]> {
  const fd = await openNamedFile(task, path);
  const options = { autoClose: false, decodeStrings: false };
  const zip = await yauzl.fromFdPromise(fd, options).catch((error: unknown) => {
    closeSync(fd);
    if (error instanceof Error && 'syscall' in error) throw error;
    throw new TaskFailure(`${path} is not a zip file, or is cut short.`);
  });
  try {
    const entries = zip.eachEntry();
    let group: TpifEntry[] = [];
    let found = 0;
    for (let seen = 0; ; seen++) {
      const next = await entries.next().catch((error: unknown) => {
        throw new TaskFailure(`${path} is a damaged zip file: ${describeError(error)}.`);
      });
      const { done, value: entry } = next as IteratorResult<Entry, undefined>;
      if (done) break;
      task.job.progress();
      const md5 = md5OfTpifEntry(entry.fileNameRaw.toString('latin1'));
      if (!md5) continue;
      if (entry.isEncrypted()) throw new TaskFailure(`${path} is encrypted.`);
      if (!entry.canDecodeFileData()) {
        throw new TaskFailure(
          `${path} is packed by zip method ${entry.compressionMethod}; use Deflate.`,
        );
      }
      found++;
      const position = seen / zip.entryCount;
      group.push({
        md5,
        size: entry.uncompressedSize,
        position,
        read: () => contentsOf(zip, entry),
      });
      if (group.length < ENTRIES_PER_GROUP) continue;
      yield group;
      group = [];
    }
    if (found === 0) throw new TaskFailure(`${path} is not a TPIF: it has no _content entries.`);
    yield group;
  } finally {
    zip.close();
  }
}
