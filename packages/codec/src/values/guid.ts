import { mustBe } from './codec-error.js';

export const NIL_GUID = '00000000-0000-0000-0000-000000000000';

const CANONICAL = /^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$/;
const TYPED = /^\{?([0-9a-f]{8})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{12})\}?$/;

/** Reads a GUID in either case, with or without braces and hyphens, into its lower-case form. */
export function parseGuid(value: unknown, name: string): string {
  if (typeof value === 'string') {
    if (CANONICAL.test(value)) return value;
    const groups = TYPED.exec(value.trim().toLowerCase());
    if (groups) return groups.slice(1).join('-');
  }
  throw mustBe(name, 'a GUID', value);
}

export const guidToHex = (guid: string): string => guid.replaceAll('-', '');

export function hexToGuid(hex: string): string {
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}
