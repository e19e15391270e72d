/** The chain's hashes, computed here because whoever can change a table can change a function too. */
import { hash } from 'node:crypto';

/** Numbers and times are read as text, and a time is microseconds since 1970. */
export interface Link {
  seq: string;
  at: string;
  kind: 'adopted' | 'written' | 'written-by-0.1.0' | 'removed';
  entryId: string;
  entryAt: string;
  counted: boolean;
  unfinished: boolean;
  times: number;
  deed: string;
  result: string;
  hash: string;
}

export interface StoredEntry {
  deed: (string | null)[];
  result: (string | null)[];
  times: number;
}

const moment = (column: string) => `round(extract(epoch FROM ${column}) * 1000000)::text`;

/** Of `les.audit_link l`. */
export const LINK = `json_build_object('seq', l.seq::text, 'at', ${moment('l.at')}, 'kind', l.kind,
  'entryId', l.entry_id::text, 'entryAt', ${moment('l.entry_at')}, 'counted', l.counted,
  'unfinished', l.unfinished, 'times', l.times, 'deed', l.deed, 'result', l.result, 'hash', l.hash)`;

/** As bytes, since in a database of another encoding the text that Les reads back is not the stored one. */
const inBase64 = (...fields: string[]) =>
  `ARRAY[${fields.map((field) => `encode(convert_to(${field}, 'UTF8'), 'base64')`).join(', ')}]`;

/** Of `les.audit a`. */
export const STORED_ENTRY = `json_build_object(
  'deed', ${inBase64('a.id::text', moment('a.at'), 'a.actor', 'a.via', 'a.action', 'a.address', 'a.sameness')},
  'result', ${inBase64('a.target::text', 'a.outcome', 'a.detail')}, 'times', a.times)`;

export const FIRST_HASH = '0'.repeat(64);

const sha256 = (text: string | Buffer) => hash('sha256', text);

function digest(fields: (string | Buffer | null)[]): string {
  return sha256(fields.map((field) => (field === null ? '-' : sha256(field))).join(','));
}

const digestOfStored = (fields: (string | null)[]): string =>
  digest(fields.map((field) => (field === null ? null : Buffer.from(field, 'base64'))));

export function hashOf(link: Link, before: string): string {
  const { seq, at, kind, entryId, entryAt, counted, unfinished, times, deed, result } = link;
  const entry = [entryId, entryAt, counted, unfinished, times, deed, result];
  return digest([before, seq, at, kind, ...entry].map(String));
}

export function vouchesFor(link: Link, { deed, result, times }: StoredEntry): boolean {
  return (
    link.deed === digestOfStored(deed) &&
    link.result === digestOfStored(result) &&
    link.times === times
  );
}
