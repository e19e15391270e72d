import { createHash, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { open, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { downloadName, routes, type FileDetail } from '#contract';
import type { Client } from '../../client/index.js';
import { renameWhenFree } from '../../process/rename.js';
import { reasonOf } from '../../process/terminal.js';

function refuseToReplace(path: string): void {
  if (existsSync(path)) throw new Error(`${path} exists already. Give another path.`);
}

async function* checkedContents(les: Client, file: FileDetail): AsyncGenerator<Uint8Array> {
  const params = { id: file.mediaId, fileId: file.id };
  const { body } = await les.open(routes.downloadFile, { params });
  // An empty file has only an MD5.
  const hash = createHash(file.sha256 ? 'sha256' : 'md5');
  try {
    for await (const chunk of body as AsyncIterable<Uint8Array>) {
      hash.update(chunk);
      yield chunk;
    }
  } catch (cause) {
    throw new Error(
      'The download was cut short, so nothing was saved. Either the connection broke or the ' +
        'stored contents are damaged: the audit log says which.',
      { cause },
    );
  }
  if (hash.digest('hex') !== (file.sha256 ?? file.md5))
    throw new Error("What arrived does not have the file's hash, so nothing was saved.");
}

/** Gives the path that it saved. Nothing has that name until it is whole and checked. */
export async function saveContents(les: Client, file: FileDetail, given: string): Promise<string> {
  const isFolder = (await stat(given).catch(() => undefined))?.isDirectory();
  const path = isFolder ? join(given, downloadName(file.path)) : given;
  refuseToReplace(path);
  const partial = join(dirname(path), `les-${randomUUID()}.part`);
  const handle = await open(partial, 'wx', 0o600).catch((cause: unknown) => {
    throw new Error(`${path} cannot be written: ${reasonOf(cause)}`, { cause });
  });
  try {
    for await (const chunk of checkedContents(les, file)) await handle.appendFile(chunk);
    await handle.close();
    refuseToReplace(path);
    renameWhenFree(partial, path);
    return path;
  } finally {
    await handle.close();
    await rm(partial, { force: true });
  }
}
