import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePrivately } from './private-file.js';

export const tokenFileIn = (dataDir: string): string => join(dataDir, 'token');

export function readToken(dataDir: string): string | undefined {
  const file = tokenFileIn(dataDir);
  return (existsSync(file) && readFileSync(file, 'utf8').trim()) || undefined;
}

/** The administrator's token, which the first start makes. */
export function ensureToken(dataDir: string): string {
  const file = tokenFileIn(dataDir);
  if (!readToken(dataDir)) {
    writePrivately(file, `${randomBytes(32).toString('base64url')}\n`, { keep: !existsSync(file) });
  }
  return readToken(dataDir)!;
}
