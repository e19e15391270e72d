import { createHash } from 'node:crypto';

/**
 * The id of the file that `key` names within its parent (or, at the top, its media). It is the
 * same on every try, which is what lets interrupted work start again without making doubles.
 */
export function fileIdOf(parentId: string, key: string | Uint8Array): string {
  const hex = createHash('sha256').update(parentId).update(key).digest('hex');
  // FACE at the start marks a status message, and CEFA after four digits is the same in Windows order.
  const first = hex.slice(0, 8).replace(/^face/, 'eace').replace(/cefa$/, 'cefb');
  const variant = '89ab'[parseInt(hex[16]!, 16) % 4];
  return `${first}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-${variant}${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}
