import { randomBytes, randomInt } from 'node:crypto';
import { v7 as uuidv7 } from 'uuid';
import { NIL_GUID, type FileMessage } from '#codec';
import { ETLS } from './pipeline.js';

/** For each sort of file: where it lies, and the queue to which Identify sends it. */
const SORTS = {
  document: { stem: 'Documents/draft-', ending: '.docx', queue: null },
  photo: { stem: 'DCIM/Camera/IMG_', ending: '.jpg', queue: ETLS.thumbnail.queue },
  mail: { stem: 'Mail/Inbox/', ending: '.eml', queue: ETLS.email.queue },
  archive: { stem: 'Downloads/backup-', ending: '.zip', queue: ETLS.expand.queue },
  slack: { stem: 'Unallocated/block-', ending: '.bin', queue: ETLS.carve.queue },
  scan: { stem: 'Scans/page-', ending: '.tif', queue: ETLS.ocr.queue },
  recording: { stem: 'Recordings/memo-', ending: '.wav', queue: ETLS.transcribe.queue },
};

export type FileSort = keyof typeof SORTS;

const DAMAGED = 'Downloads/damaged-';

/** A file with no contents. Its path travels where a depot's name would. */
function fileAt(path: string, mediaId: string, priority?: number): FileMessage {
  return {
    ...{ kind: 'file', fileId: uuidv7(), parentId: NIL_GUID, mediaId, priority },
    ...{ depotId: NIL_GUID, depotFilename: path, offset: 0n, length: BigInt(randomInt(1, 9e6)) },
    ...{ signature: 0, fileType: 0, types: [], md5: randomBytes(16).toString('hex') },
  };
}

const serial = () => String(randomInt(100_000)).padStart(5, '0');

export function newFile(sort: FileSort, mediaId: string, priority?: number): FileMessage {
  return fileAt(SORTS[sort].stem + serial() + SORTS[sort].ending, mediaId, priority);
}

export function damagedFile(sort: FileSort, mediaId: string, priority?: number): FileMessage {
  return fileAt(DAMAGED + serial() + SORTS[sort].ending, mediaId, priority);
}

/** A file found inside another. It may be a photo, but never holds more files. */
export function childOf(parent: FileMessage): FileMessage {
  const { depotFilename, mediaId, priority, fileId } = parent;
  const name = serial() + (randomInt(3) === 0 ? SORTS.photo.ending : SORTS.document.ending);
  return { ...fileAt(`${depotFilename}/${name}`, mediaId, priority), parentId: fileId };
}

export function queueFor({ depotFilename }: FileMessage): string | null {
  return Object.values(SORTS).find(({ ending }) => depotFilename.endsWith(ending))?.queue ?? null;
}

export function isDamaged({ depotFilename }: FileMessage): boolean {
  return depotFilename.startsWith(DAMAGED);
}
