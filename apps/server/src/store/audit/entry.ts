import { storable } from '#bus';
import type { AuditEntry } from '#contract';

/** An entry before it is known how its action ended. */
export type Entry = Pick<AuditEntry, 'actor' | 'action' | 'target'> &
  Partial<Pick<AuditEntry, 'via' | 'address'>>;

export type AuditRecord = Entry & Pick<AuditEntry, 'outcome'> & Partial<Pick<AuditEntry, 'detail'>>;

export function entryFor(
  { name, via }: { name: string; via: string | null },
  action: string,
  address?: string,
): Entry {
  return { actor: name, via, action, target: {}, address };
}

const SECRET_FIELD = /password|secret|token$|url$/i;
const SECRET_TEXT = /les_[\w-]{43}|(?<=:\/\/[^\s:/@]{0,200}:)\S+(?=@)|(?<=password=)[^\s&]+/gi;
/** Outside UTF8 these are stored as invalid bytes, which the chain could not hash. */
const INVALID_BYTE = /[\uef80-\uefff]/g;

/** Cut first, which bounds the search; and with room to spare, so that no secret is cut in two. */
export function cleanText(text: string, maxLength: number): string {
  const shown = text.slice(0, maxLength + 1000).replace(SECRET_TEXT, '(hidden)');
  return storable(shown.replace(INVALID_BYTE, '\ufffd'), maxLength);
}

export function cleanTarget(target: Entry['target'], maxLength: number): string {
  const json = JSON.stringify(target, (key, value: unknown) => {
    if (SECRET_FIELD.test(key) && value !== null && value !== undefined) return '(hidden)';
    return typeof value === 'string' ? cleanText(value, 4096) : value;
  });
  return json.length > maxLength ? JSON.stringify({ cut: storable(json, maxLength) }) : json;
}
