import { fromBase64, toBase64 } from './base64.js';
import { CodecError, mustBe } from './codec-error.js';
import { parseGuid } from './guid.js';
import { TYPE_WORDS } from './members.js';
import { MAX_U32, MAX_U64 } from './numbers.js';
import { parseRow } from './parse-row.js';
import { MAX_INLINE_BYTES } from './row.js';
import { doubleToJson, parseBoolean, parseDouble, parseInteger } from './scalars.js';
import { isMd5, storableText } from './text.js';

type Parse<Value> = (value: unknown, name: string) => Value;

function integer(min: number, max: number): Parse<number> {
  return (value, name) =>
    typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max
      ? value
      : Number(parseInteger(value, name, BigInt(min), BigInt(max)));
}

const u16 = integer(0, 0xffff);
const u64: Parse<bigint> = (value, name) => parseInteger(value, name, 0n, MAX_U64);

function words(value: unknown, name: string): number[] {
  if (!Array.isArray(value)) throw mustBe(name, 'a list of numbers', value);
  if (value.length > TYPE_WORDS) {
    throw new CodecError(`${name} has ${value.length} entries, and a message holds ${TYPE_WORDS}`);
  }
  return Array.from(value, (word: unknown, i) => u16(word, `${name}[${i}]`));
}

function md5(value: unknown, name: string): string {
  if (typeof value === 'string' && (value === '' || isMd5(value))) return value;
  throw mustBe(name, '32 hex digits or empty', value);
}

function bytes(value: unknown, name: string): Uint8Array {
  const read = typeof value === 'string' ? fromBase64(value, name) : value;
  if (!(read instanceof Uint8Array)) throw mustBe(name, 'bytes (base64 in JSON)', value);
  if (read.length <= MAX_INLINE_BYTES) return read;
  throw new CodecError(`${name} has ${read.length} bytes, and a row holds ${MAX_INLINE_BYTES}`);
}

/** Each takes a value in its typed form or its JSON form, and gives the typed form. */
const PARSERS = {
  guid: parseGuid,
  u16,
  u32: integer(0, MAX_U32),
  i32: integer(-(2 ** 31), 2 ** 31 - 1),
  u64,
  filetime: u64,
  double: parseDouble,
  boolean: parseBoolean,
  text: storableText,
  md5,
  words,
  bytes,
  row: parseRow,
} satisfies Record<string, Parse<unknown>>;

export type FieldType = keyof typeof PARSERS;

/** A type's name, with `?` after it when the field may be absent, or a list of allowed words. */
export type FieldSpec = FieldType | `${FieldType}?` | { oneOf: readonly string[]; optional?: true };

export interface FieldInfo {
  name: string;
  type: FieldType;
  optional: boolean;
  oneOf?: readonly string[];
}

export function describeFields(specs: Readonly<Record<string, FieldSpec>>): FieldInfo[] {
  return Object.entries(specs).map(([name, spec]) => {
    if (typeof spec !== 'string') {
      return { name, type: 'text', optional: spec.optional ?? false, oneOf: spec.oneOf };
    }
    const type = spec.replace(/\?$/, '');
    if (!Object.hasOwn(PARSERS, type)) {
      throw mustBe(`The type of ${name}`, `one of ${Object.keys(PARSERS).join(', ')}`, spec);
    }
    return { name, type: type as FieldType, optional: type !== spec };
  });
}

function oneOf(allowed: readonly string[], value: unknown, name: string): string {
  const typed = typeof value === 'string' ? value.trim().toLowerCase() : undefined;
  const found = allowed.find((word) => word.toLowerCase() === typed);
  if (found === undefined) throw mustBe(name, `one of ${allowed.join(', ')}`, value);
  return found;
}

/** Checks each field of `source` and copies its typed form to `target`. */
export function parseFields(
  fields: readonly FieldInfo[],
  source: object,
  target: Record<string, unknown>,
): void {
  for (const field of fields) {
    const value = (source as Record<string, unknown>)[field.name];
    if (field.optional && (value === undefined || value === null)) continue;
    target[field.name] = field.oneOf
      ? oneOf(field.oneOf, value, field.name)
      : PARSERS[field.type](value, field.name);
  }
}

export function fieldToJson(type: FieldType, value: unknown): unknown {
  if (typeof value === 'bigint') return value.toString();
  if (value instanceof Uint8Array) return toBase64(value);
  return type === 'double' ? doubleToJson(value as number) : value;
}
