import { randomUUID } from 'node:crypto';
import { NIL_GUID, type FileMessage } from '#codec';

/** A file with no contents, of a new media unless told otherwise. */
export function fileMessage(fields: Partial<FileMessage> = {}): FileMessage {
  return {
    kind: 'file',
    fileId: randomUUID(),
    parentId: NIL_GUID,
    mediaId: randomUUID(),
    depotId: NIL_GUID,
    offset: 0n,
    length: 0n,
    signature: 0,
    fileType: 1,
    types: [],
    depotFilename: '',
    md5: '',
    ...fields,
  };
}
