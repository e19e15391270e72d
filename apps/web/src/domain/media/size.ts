import { formatBytes, plural } from '#base';
import type { Media } from '#contract';
import { formatCount } from '../../format/numbers.js';

export interface SizeTexts {
  /** Such as "1,200", or "1,200 of 5,000" while some that were listed are unread. */
  files: string;
  bytes: string;
  /** Both, as a phrase. */
  both: string;
}

/** How much of its source a load has read. Null until Les's own Load ETL has listed or read any of it. */
export function sizeTexts({ files, bytes, filesListed, bytesListed }: Media): SizeTexts | null {
  if (files === null || bytes === null || (files === 0 && filesListed === null)) return null;
  const [count, size] = [formatCount(files), formatBytes(bytes)];
  if (filesListed === null || bytesListed === null || files >= filesListed)
    return { files: count, bytes: size, both: `${plural(files, 'file')}, ${size}` };
  const part = `${size} of ${formatBytes(bytesListed)}`;
  return {
    files: `${count} of ${formatCount(filesListed)}`,
    bytes: part,
    both: `${count} of ${plural(filesListed, 'file')}, ${part}`,
  };
}
