import { CodecError, mustBe } from './codec-error.js';
import { parseGuid } from './guid.js';
import { toColumn64, toSigned16, toSigned32 } from './numbers.js';
import { DEFAULT_PRIORITY, type MessageRow } from './row.js';
import { parseBoolean, parseInteger } from './scalars.js';
import { storableText } from './text.js';

/** A column may be written signed, as PostgreSQL has it, or unsigned, as the structure does. */
function ofWidth(bits: bigint, value: unknown, name: string): bigint {
  return parseInteger(value, name, -(1n << (bits - 1n)), (1n << bits) - 1n);
}
const smallint = (value: unknown, name: string) => toSigned16(Number(ofWidth(16n, value, name)));
const integer = (value: unknown, name: string) => toSigned32(Number(ofWidth(32n, value, name)));
const bigint = (value: unknown, name: string) => toColumn64(ofWidth(64n, value, name));

function smallints(value: unknown, name: string): MessageRow['Types'] {
  if (value === null || value === undefined) return null;
  if (!Array.isArray(value)) throw mustBe(name, 'a list of numbers, such as {1,2}', value);
  return value.map((word: unknown) => (word === null ? null : smallint(word, name)));
}

function varchar(limit: number, value: unknown, name: string): string {
  const text = storableText(value, name);
  if (text.length > limit && [...text.trimEnd()].length > limit) {
    throw new CodecError(`${name} is longer than its column's ${limit} characters`);
  }
  return text;
}

/** Checks a row that did not come from PostgreSQL, column by column. */
export function parseRow(value: unknown, name: string): MessageRow {
  if (typeof value !== 'object' || value === null) throw mustBe(name, "a queue's row", value);
  const row = value as Partial<Record<keyof MessageRow, unknown>>;
  const inline = row['File Contents'] ?? null;
  return {
    Priority: integer(row.Priority ?? DEFAULT_PRIORITY, '"Priority"'),
    RouteID: integer(row.RouteID, '"RouteID"'),
    FileID: parseGuid(row.FileID, '"FileID"'),
    ParentID: parseGuid(row.ParentID, '"ParentID"'),
    MediaID: parseGuid(row.MediaID, '"MediaID"'),
    DepotID: parseGuid(row.DepotID, '"DepotID"'),
    Offset: bigint(row.Offset, '"Offset"'),
    Length: bigint(row.Length, '"Length"'),
    MD5: varchar(32, row.MD5, '"MD5"'),
    Signature: integer(row.Signature, '"Signature"'),
    Type: smallint(row.Type, '"Type"'),
    Types: smallints(row.Types, '"Types"'),
    DepotFilename: storableText(row.DepotFilename, '"DepotFilename"'),
    "Don't Route": parseBoolean(row["Don't Route"], `"Don't Route"`),
    'File Contents': inline === null ? null : varchar(64_000, inline, '"File Contents"'),
  };
}
