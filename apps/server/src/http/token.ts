import { createHash, timingSafeEqual } from 'node:crypto';
import type { Actor } from './endpoint.js';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export function bearerOf(authorization: string | undefined): string | undefined {
  return /^Bearer +(.+)$/i.exec(authorization ?? '')?.[1];
}

/** The administrator, if this is their token. Comparing digests hides its length too. */
export function administratorFor(offered: unknown, token: string): Actor | null {
  const matches = typeof offered === 'string' && timingSafeEqual(digest(offered), digest(token));
  return matches ? { name: 'administrator', role: 'administrator' } : null;
}
