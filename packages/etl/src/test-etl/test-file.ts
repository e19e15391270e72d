import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Digester } from '#catalog';
import { NIL_GUID, type FileMessage } from '#codec';

/** The path of a file, or a file that is only in memory. */
export type TestFile = string | URL | { name: string; contents: Uint8Array | string };

/** A file's name, and a message like the one that a load would send for it. */
export async function describeFile(
  file: TestFile,
  fileType: number,
): Promise<{ name: string; message: FileMessage }> {
  const digester = new Digester();
  let name: string;
  let place: Pick<FileMessage, 'depotId' | 'depotFilename' | 'contents'>;
  if (typeof file === 'string' || file instanceof URL) {
    const path = file instanceof URL ? fileURLToPath(file) : resolve(file);
    if (!(await stat(path)).isFile())
      throw new Error(`testEtl needs a file, and ${path} is not one`);
    for await (const chunk of createReadStream(path)) digester.update(chunk as Buffer);
    name = basename(path);
    place = { depotId: randomUUID(), depotFilename: path };
  } else {
    const given: unknown = file?.contents;
    const contents = typeof given === 'string' ? Buffer.from(given) : given;
    if (!(contents instanceof Uint8Array) || typeof file.name !== 'string')
      throw new TypeError(
        'testEtl needs a path, or { name, contents } with text or bytes as contents',
      );
    digester.update(contents);
    name = file.name;
    place = { depotId: NIL_GUID, depotFilename: '', contents };
  }
  const { size, md5, signature } = digester.finish();
  const message: FileMessage = {
    kind: 'file',
    fileId: randomUUID(),
    parentId: NIL_GUID,
    mediaId: randomUUID(),
    offset: 0n,
    length: BigInt(size),
    signature,
    fileType,
    types: [],
    md5: size > 0 ? md5 : '',
    ...place,
  };
  return { name, message };
}
