import { formatBytes } from '#base';
import type { MessageJson } from '#codec';
import { formatCount } from '../../format/numbers.js';
import { cut, sentenceCase } from '../../format/text.js';

/** `status.ping` or `file`: the words that the filter by kind takes. */
export function kindOf({ kind, signal, task }: MessageJson): string {
  return (signal ?? task) ? `${kind}.${String(signal ?? task)}` : kind;
}

function partsOf(message: MessageJson): unknown[] {
  const count = (name: string) =>
    String(message[name]) !== '0' && `${name} ${formatCount(String(message[name]))}`;
  const size = () => formatBytes(Number(message.length));
  switch (message.kind) {
    case 'status':
      return [count('stage'), count('sent'), count('received'), `process ${String(message.pid)}`];
    case 'file':
      return [size(), `type ${String(message.fileType)}`, message.md5, message.depotFilename];
    case 'carve':
      return [`${size()} at ${String(message.offset)}`, message.depotFilename];
    case 'exif':
      return [message.make, message.model];
    case 'stage-start':
      return [count('stage'), count('pass')];
    case 'maintenance':
      return [sentenceCase(String(message.task)), message.path];
    default:
      return [message.path, message.title, message.url, message.reason];
  }
}

/** What a message says, in one line. */
export function summaryOf(message: MessageJson): string {
  const parts = partsOf(message).filter(Boolean);
  return parts.map((part) => cut(String(part), 300)).join(' · ');
}
