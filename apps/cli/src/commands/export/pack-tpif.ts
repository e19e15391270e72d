import { PassThrough, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import yazl from 'yazl';
import type { Sql } from '#bus';
import {
  findHeldContents,
  isIntact,
  md5sOfMedia,
  readContents,
  tpifEntryName,
  type HeldContents,
} from '#catalog';

type Listener = (contents: HeldContents, intact: boolean) => void;

/** Consolidate Depots may have moved the contents since their page was read, so a failure looks again. */
async function intactCopy(sql: Sql, mediaIds: string[], contents: HeldContents) {
  if (await isIntact(contents)) return contents;
  const now = await findHeldContents(sql, mediaIds, [contents.md5]);
  const moved = now.find(
    ({ sha256, place }) => sha256 === contents.sha256 && place?.depotId !== contents.place?.depotId,
  );
  return moved && (await isIntact(moved)) ? moved : undefined;
}

async function addAll(
  zip: yazl.ZipFile,
  sql: Sql,
  mediaIds: string[],
  onContents: Listener,
): Promise<void> {
  let last: string | undefined;
  for await (const md5s of md5sOfMedia(sql, mediaIds)) {
    for (const held of await findHeldContents(sql, mediaIds, md5s)) {
      // A zip entry cannot be taken back, so the contents are checked before they go in.
      const contents = await intactCopy(sql, mediaIds, held);
      onContents(held, contents !== undefined);
      if (!contents) continue;
      const { md5, sha256, size, place } = contents;
      const source = Readable.from(readContents(place!, size), { objectMode: false });
      zip.addReadStream(source, tpifEntryName(md5, md5 === last ? sha256 : undefined), { size });
      await finished(source);
      last = md5;
    }
  }
  if (last === undefined) throw new Error('There are no contents to export.');
  zip.end();
}

/** The bytes of a TPIF that holds each distinct contents of these media once. */
export function packTpif(sql: Sql, mediaIds: string[], onContents: Listener): Readable {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream.pipe(new PassThrough());
  zip.on('error', (error: Error) => output.destroy(error));
  addAll(zip, sql, mediaIds, onContents).catch((error: Error) => output.destroy(error));
  return output;
}
