import type { ContentType } from '#etl';
import { MAIL_HEAD_BYTES, mailContainerType, startsLikeMail } from '../common/mail-marks.js';
import { hasAt, type Sample } from './sample.js';

/** Mail that holds more than its text shows. */
export async function mailType(file: Sample): Promise<ContentType | undefined> {
  if (hasAt(file.head, 0, 'x\x9f>"')) return 'tnef';
  if (hasAt(file.head, 0, '\xcf\xad\x12\xfe')) return 'dbx';
  if (['\n', '\r\n'].some((end) => hasAt(file.head, 0, `\x01\x01\x01\x01${end}`))) return 'mmdf';
  if (!startsLikeMail(file.head)) return undefined;
  return mailContainerType(await file.read(0, MAIL_HEAD_BYTES), file.size > MAIL_HEAD_BYTES);
}
