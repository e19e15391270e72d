import type { MimeNode } from '@zone-eu/mailsplit';
import libmime from 'libmime';

const LONGEST_NAME = 1000;

/** In a digest, a part that names no type is a mail (RFC 2046, 5.1.5). */
export function isMail({ contentType, parentNode, headers }: MimeNode): boolean {
  const isInDigest = parentNode && parentNode.multipart === 'digest';
  if (isInDigest && headers && !headers.hasHeader('Content-Type')) return true;
  return /^message\/(rfc822|global|news)$/.test(contentType || '');
}

/** A type that makes no sense counts as plain text (RFC 2045, 5.2). */
export const isText = ({ contentType }: MimeNode): boolean =>
  !contentType || !contentType.includes('/') || contentType.startsWith('text/');

export const isBody = (node: MimeNode): boolean =>
  isText(node) && !isMail(node) && !node.filename && node.disposition !== 'attachment';

/** Names the parts of one mail. Those with no name of their own are numbered from the second on. */
export class PartNames {
  private readonly counts = new Map<string, number>();

  of(node: MimeNode): Buffer {
    if (node.filename) return Buffer.from(node.filename.slice(0, LONGEST_NAME));
    const stem = isBody(node) ? 'body' : 'attachment';
    const ending = isMail(node) ? 'eml' : libmime.detectExtension(node.contentType || 'text/plain');
    const count = (this.counts.get(stem + ending) ?? 0) + 1;
    this.counts.set(stem + ending, count);
    return Buffer.from(`${stem}${count > 1 ? `-${count}` : ''}.${ending}`);
  }
}
