import { pipeline } from 'node:stream/promises';
import type { Response } from 'express';
import { describeError } from '#bus';
import { Digester, readContents, type CatalogFile } from '#catalog';
import { downloadName } from '#contract';
import { Download, HttpError } from '../../http/index.js';

const TYPE = 'application/octet-stream';

function damaged(reason: string): HttpError {
  return new HttpError(
    500,
    `The stored contents are damaged: ${reason} "les verify" finds every such file of the media.`,
  );
}

/** Yields every chunk but the last, and returns that one only if the whole has the file's hashes. */
async function* checkedChunks(file: CatalogFile): AsyncGenerator<Buffer, Buffer> {
  let held: Buffer = Buffer.alloc(0);
  if (file.size === 0) return held;
  if (!file.place) throw damaged('they are missing from the depots.');
  const digester = new Digester();
  try {
    for await (const chunk of readContents(file.place, file.size)) {
      if (held.length > 0) yield held;
      digester.update((held = chunk));
    }
  } catch (error) {
    throw damaged(describeError(error).replace(/\.?$/, '.'));
  }
  const { md5, sha256 } = digester.finish();
  if (md5 !== file.md5 || sha256 !== file.sha256)
    throw damaged('they no longer have the hashes that they were loaded with.');
  return held;
}

/** Evidence may be a web page, and must never run in Les's origin. */
function setHeaders(response: Response, { path, size }: CatalogFile): void {
  response.attachment(downloadName(path)).set({
    'Content-Type': TYPE,
    'Content-Length': String(size),
    'X-Content-Type-Options': 'nosniff',
    'Content-Security-Policy': "sandbox; default-src 'none'",
    // Compression would drop the length, by which a client knows that it has the whole file.
    'Cache-Control': 'no-store, no-transform',
  });
}

/**
 * Sends a file's contents, and gives back their last chunk as the answer. So the audit entry tells
 * how the transfer ended, and nobody has every byte before the hashes are checked.
 */
export async function sendContents(file: CatalogFile, response: Response): Promise<Download> {
  if (file.md5 === null) {
    const why = file.kind === 'file' ? 'This file was never read' : `This is a ${file.kind}`;
    throw new HttpError(409, `${why}, so it has no contents to download.`);
  }
  const chunks = checkedChunks(file);
  // Before any header, so that what is wrong from the start gets an answer that says why.
  let next = await chunks.next();
  async function* allButLast(): AsyncGenerator<Buffer> {
    for (; !next.done; next = await chunks.next()) yield next.value;
  }
  try {
    setHeaders(response, file);
    if (!next.done) await pipeline(allButLast(), response, { end: false });
  } catch (error) {
    if (error instanceof HttpError || !response.destroyed) throw error;
    throw new HttpError(400, 'The connection closed before the download was whole.');
  } finally {
    await chunks.return(Buffer.alloc(0));
  }
  return new Download(TYPE, [next.value]);
}
