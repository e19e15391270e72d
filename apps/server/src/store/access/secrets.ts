import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

/** The prefix lets a secret scanner, and the audit log, know one when it sees one. */
export function newSecret(): string {
  return `les_${randomBytes(32).toString('base64url')}`;
}

/** A fast hash is enough for a secret that cannot be guessed. */
export function digestOf(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

/** Comparing digests hides the length too. */
export function sameSecret(offered: unknown, known: string): boolean {
  if (typeof offered !== 'string') return false;
  return timingSafeEqual(Buffer.from(digestOf(offered)), Buffer.from(digestOf(known)));
}
