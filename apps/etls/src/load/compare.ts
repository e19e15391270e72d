import { closeSync, existsSync, lstatSync, readSync, realpathSync } from 'node:fs';
import { plural } from '#base';
import type { Sql } from '#bus';
import { Digester, EMPTY_DIGEST, storedFiles, type NewFile, type StoredFile } from '#catalog';
import { namer } from './describe.js';
import { describeFailure } from './failure.js';
import { locationInSource } from './location.js';
import { reach } from './reach.js';
import { openFile } from './read-file.js';
import { findKnown } from './store.js';
import { kindOf, walk } from './walk.js';

const ENTRIES_PER_LOOKUP = 1000;

/** One result of checking a load again. Only `differs` fails the check. */
export interface Finding {
  kind: 'differs' | 'unchecked' | 'checked';
  text: string;
}

const chunk = Buffer.allocUnsafe(2 ** 20);

function hasSameContents(location: Buffer, { size, md5, sha256 }: StoredFile): boolean {
  const digester = new Digester();
  const fd = openFile(location);
  try {
    // Past its old size it differs already, and one that grows might never end.
    for (let done = 0, count = 1; count > 0 && done <= size; done += count) {
      count = readSync(fd, chunk, 0, chunk.length, done);
      digester.update(chunk.subarray(0, count));
    }
  } finally {
    closeSync(fd);
  }
  const found = digester.finish();
  return found.md5 === md5 && found.sha256 === (sha256 ?? EMPTY_DIGEST.sha256);
}

function compareEntry(root: string, file: StoredFile): Finding | undefined {
  const differs = (how: string): Finding => ({ kind: 'differs', text: `${file.path}: ${how}` });
  const location = locationInSource(root, file.exactPath);
  try {
    const kind = kindOf(reach(location, (path) => lstatSync(path)));
    if (kind !== file.kind)
      return differs(`was a ${file.kind} in the source, and is now a ${kind}`);
    if (kind !== 'file') return undefined;
    if (file.md5 === null)
      return { kind: 'unchecked', text: `${file.path}, which the load could not read` };
    return hasSameContents(location, file) ? undefined : differs('changed in the source');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return differs('missing from the source');
    return differs(`cannot be read in the source: ${describeFailure(error)}`);
  }
}

async function* findNew(
  sql: Sql,
  mediaId: string,
  root: string,
  own: string[],
): AsyncGenerator<Finding> {
  const name = namer(mediaId);
  let group: { file: NewFile; failure: unknown }[] = [];
  async function* lookUp(): AsyncGenerator<Finding> {
    const known = await findKnown(
      sql,
      group.map(({ file }) => file.id),
    );
    for (const { file, failure } of group) {
      const earlier = known.get(file.id);
      if (!earlier)
        yield { kind: 'differs', text: `${file.path}: new in the source, or never loaded` };
      else if (failure) {
        const text = `${file.path}: cannot be listed in the source: ${describeFailure(failure)}`;
        yield { kind: earlier.remark ? 'unchecked' : 'differs', text };
      }
    }
    group = [];
  }
  for (const entry of walk(root, own)) {
    if (group.push({ file: name(entry), failure: entry.failure }) === ENTRIES_PER_LOOKUP)
      yield* lookUp();
  }
  yield* lookUp();
}

/** Holds the catalog against the source, and then the source against the catalog. */
export async function* compareSource(
  sql: Sql,
  mediaId: string,
  root: string,
  ownFolders: string[],
): AsyncGenerator<Finding> {
  const isThere = existsSync(root);
  if (!isThere) yield { kind: 'differs', text: `${root}: the source is not there. Is it mounted?` };
  // Whoever verifies may have moved the source and left a link to it.
  const real = isThere ? realpathSync.native(root) : root;
  let count = 0;
  for await (const files of storedFiles(sql, mediaId, 'source')) {
    for (const file of files) {
      const finding = compareEntry(real, file);
      if (finding) yield finding;
      if (file.kind === 'file' && file.md5 !== null) count++;
    }
  }
  if (!isThere) return;
  yield* findNew(sql, mediaId, real, ownFolders);
  yield {
    kind: 'checked',
    text: `${plural(count, 'file')} against the source ${root}, and the source for new files`,
  };
}
