import {
  DEFAULT_PRIORITY,
  NIL_GUID,
  ORIGINS,
  type Codec,
  type FieldType,
  type ReadRecord,
} from '#codec';

const FILETIME_TICKS_PER_MS = 10_000n;
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;
const LONGEST_TEXT = 300;
const ZEROS: unknown[] = [undefined, '', 0, 0n, false, NIL_GUID];

function shown(name: string, type: FieldType | undefined, value: unknown): string {
  if (value instanceof Uint8Array) return `(${value.length} bytes)`;
  if (type === 'filetime') {
    const sinceEpoch = Number((value as bigint) / FILETIME_TICKS_PER_MS) - MS_FROM_1601_TO_1970;
    return new Date(sinceEpoch).toISOString();
  }
  if (name === 'signature') return `0x${(value as number).toString(16).padStart(8, '0')}`;
  if (name === 'origin') return ORIGINS[value as number] ?? String(value);
  if (typeof value === 'object') return JSON.stringify(value);
  const text = `${value as string | number | bigint | boolean}`;
  if (text.length > LONGEST_TEXT) return `${JSON.stringify(text.slice(0, LONGEST_TEXT))}…`;
  return /[\s"=]/.test(text) ? JSON.stringify(text) : text;
}

/** One line for a person: the fields that are not zero, with times as dates. */
export function describeRecord(codec: Codec, { place, message, at, queue }: ReadRecord): string {
  const { kind, priority, ...rest } = message;
  const usual = priority === DEFAULT_PRIORITY;
  const fields = codec.findKind(kind)?.fields;
  const words = Object.entries({ ...rest, priority: usual ? '' : priority?.toString(), queue, at })
    .filter(([, value]) => !ZEROS.includes(value) && !(Array.isArray(value) && value.length === 0))
    .map(([name, value]) => {
      const type = fields?.find((field) => field.name === name)?.type;
      return `${name}=${shown(name, type, value)}`;
    });
  return [`${place}:`, kind, ...(kind === 'empty' ? [] : words)].join(' ');
}
