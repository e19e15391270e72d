import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { formatBytes } from '#base';
import {
  ContentStore,
  fileIdOf,
  type NewFile,
  photoMediaType,
  saveFiles,
  setPrimaryPhoto,
} from '#catalog';
import { CONTENT_TYPES } from '#etl';
import { openNamedFile } from './named-file.js';
import { requireMedia } from './require-media.js';
import { type Task, TaskFailure } from './task.js';

const MAX_PHOTO_BYTES = 64 * 2 ** 20;
const TYPES: Record<string, number> = {
  'image/jpeg': CONTENT_TYPES.jpg,
  'image/png': CONTENT_TYPES.png,
  'image/gif': CONTENT_TYPES.gif,
  'image/webp': CONTENT_TYPES.webp,
};

/** The photo is no part of the evidence, so it is sent to no ETL and does not reopen the load. */
export async function setPhoto(
  task: Task,
  { mediaId, path }: { mediaId: string; path: string },
  depotDir: string,
): Promise<string> {
  await requireMedia(task, mediaId);
  const fd = await openNamedFile(task, path);
  const bytes = await task.job.waitFor(
    buffer(createReadStream(path, { fd, end: MAX_PHOTO_BYTES })),
  );
  if (bytes.length > MAX_PHOTO_BYTES) {
    throw new TaskFailure(
      `${path} is too large for a photo: the limit is ${formatBytes(MAX_PHOTO_BYTES)}.`,
    );
  }
  const type = TYPES[photoMediaType(bytes) ?? ''];
  if (type === undefined) throw new TaskFailure(`${path} is not a JPEG, PNG, GIF or WebP image.`);

  const store = new ContentStore(task.bus.db, { depotDir });
  try {
    const contents = await store.put(bytes);
    await task.job.waitFor(store.flush());
    const file: NewFile = {
      id: fileIdOf(mediaId, `/primary photo/${contents.sha256}`),
      mediaId,
      parentId: null,
      kind: 'file',
      path: basename(path),
      origin: 'associated',
      type,
      contents,
    };
    task.job.gather(saveFiles, file);
    await task.commit((sql) => setPrimaryPhoto(sql, mediaId, file.id));
  } finally {
    await store.close();
  }
  task.figures.bytes = bytes.length;
  return `Added ${basename(path)} (${formatBytes(bytes.length)}) as the primary photo.`;
}
