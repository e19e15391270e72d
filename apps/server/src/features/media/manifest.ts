import { everyPage, plural, printable } from '#base';
import type { Sql } from '#bus';
import { EMPTY_DIGEST, findFiles, LOAD_QUEUE, storedFiles, type StoredFile } from '#catalog';
import { MANIFEST_WARNING, omitted, type Media } from '#contract';
import { HttpError, type QueueMask } from '../../http/index.js';
import { hasCatalog } from '../../store/index.js';
import { listOmissions } from './events.js';

/** hashdeep splits a longer line in two, a comment too. */
const LONGEST_LINE_BYTES = 2047;
const LONGEST_COMMENT = 600;
const [LF, CR] = [0x0a, 0x0d];

function comment(text: string): Buffer {
  const line = printable(text);
  const half = LONGEST_COMMENT / 2;
  return Buffer.from(
    `${line.length > LONGEST_COMMENT ? `${line.slice(0, half)}…${line.slice(-half)}` : line}\n`,
  );
}

const warning = (text: string): Buffer => comment(MANIFEST_WARNING + text);

/** The name comes last and has no escapes, so it may hold a comma and cannot hold a line's end. */
function linesOf({ path, exactPath, size, md5, sha256 }: StoredFile): Buffer[] {
  if (md5 === null) return [warning(`${path} is left out: it could not be read.`)];
  const hashes = `${size},${md5},${sha256 ?? EMPTY_DIGEST.sha256}`;
  if (exactPath.includes(LF) || exactPath.at(-1) === CR)
    return [
      warning(`${path} is left out: the format cannot hold a line break in a name (${hashes}).`),
    ];
  const line = Buffer.concat([Buffer.from(`${hashes},`), exactPath, Buffer.of(LF)]);
  if (line.length <= LONGEST_LINE_BYTES) return [line];
  return [line, warning(`${path} is listed, but its path is too long for hashdeep to read.`)];
}

/** What the catalog's rows do not show: folders that were not listed, files never or partly read. */
async function* loadErrors(sql: Sql, mediaId: string, mask?: QueueMask): AsyncGenerator<Buffer> {
  const query = { limit: 1000, queue: LOAD_QUEUE };
  for await (const { items } of everyPage((cursor) =>
    listOmissions(sql, mediaId, { ...query, cursor }),
  )) {
    const ids = items.flatMap(({ fileId }) => fileId ?? []);
    const files = await findFiles(sql, { mediaId, ids, kind: 'file', limit: query.limit });
    const named = new Set<string | null>(files.filter(({ md5 }) => !md5).map(({ id }) => id));
    for (const omission of items) {
      if (omission.kind === 'note') return;
      const shown = mask?.apply(omission) ?? omission;
      if (!named.has(omission.fileId)) yield warning(`${omitted(shown)}: ${shown.reason}`);
    }
  }
}

async function* manifestLines(sql: Sql, media: Media, mask?: QueueMask): AsyncGenerator<Buffer> {
  yield Buffer.from('%%%% HASHDEEP-1.0\n%%%% size,md5,sha256,filename\n');
  yield comment(`## Les media ${media.id}: ${media.name}`);
  if (media.path) yield comment(`## Source: ${media.path}`);
  if (!media.finishedAt) yield warning('The load has not ended, so files may be missing.');
  let special = 0;
  for await (const files of storedFiles(sql, media.id, 'source')) {
    special += files.filter(({ kind }) => kind !== 'file' && kind !== 'folder').length;
    yield Buffer.concat(files.filter(({ kind }) => kind === 'file').flatMap(linesOf));
  }
  yield* loadErrors(sql, media.id, mask);
  if (special > 0) {
    const what = plural(special, 'link or special file', 'links or special files');
    yield warning(
      `The source holds ${what}. Give hashdeep "-o f", so that it reads regular files only.`,
    );
  }
}

/** The source's regular files in hashdeep's format. What it lacks, it says in comments. */
export async function manifestOf(
  sql: Sql,
  media: Media,
  mask?: QueueMask,
): Promise<AsyncIterable<Buffer>> {
  const filter = { mediaId: media.id, origin: 'normal', limit: 1 };
  if (!(await hasCatalog(sql)) || (await findFiles(sql, filter)).length === 0)
    throw new HttpError(409, `The catalog has no file of ${media.name}, so it has no manifest.`);
  return manifestLines(sql, media, mask);
}
