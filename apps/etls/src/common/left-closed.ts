import { readPlan } from '#bus';
import type { FileMessage } from '#codec';
import type { Job } from '#etl';

/** A load's list never changes, and files mostly come a media at a time. */
let latest: { mediaId: string; types: number[] } | undefined;

/** Whether the load was told not to open this type. Its closing audit lists each such file. */
export async function isLeftClosed({ message, sql }: Job<FileMessage>): Promise<boolean> {
  const { mediaId, fileType, types } = message;
  const closed =
    latest?.mediaId === mediaId
      ? latest.types
      : ((await readPlan(sql, mediaId))?.unopenedTypes ?? []);
  latest = { mediaId, types: closed };
  return [fileType, ...types].some((type) => closed.includes(type));
}
