import { closest } from 'fastest-levenshtein';
import { DEFAULT_PRIORITY, mediaOf, type Codec, type FieldType, type Message } from '#codec';
import { faultAt, type Token } from './tokens.js';

export interface Field {
  name: string;
  type: 'number' | 'text' | 'guid' | 'md5' | 'boolean';
  oneOf?: readonly string[];
  /** Undefined or null for a message that lacks the field, and a list for `types`. */
  read(message: Message): unknown;
}

const TYPES: Record<FieldType, Field['type'] | null> = {
  ...{ u16: 'number', u32: 'number', i32: 'number', u64: 'number' },
  ...{ filetime: 'number', double: 'number', words: 'number' },
  ...{ text: 'text', guid: 'guid', md5: 'md5', boolean: 'boolean', bytes: null, row: null },
} as const;

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`);
const keyOf = (name: string): string => name.replaceAll('_', '').toLowerCase();

function fieldsOf(codec: Codec): Field[] {
  const ofEveryKind: Field[] = [
    { name: 'kind', type: 'text', oneOf: codec.kinds.map(({ name }) => name), read: (m) => m.kind },
    { name: 'media_id', type: 'guid', read: mediaOf },
    { name: 'file_type', type: 'number', read: (m) => codec.routingTypes(m)[0] },
    { name: 'route_id', type: 'number', read: (m) => m.routeId ?? 0 },
    { name: 'priority', type: 'number', read: (m) => m.priority ?? DEFAULT_PRIORITY },
    { name: 'dont_route', type: 'boolean', read: (m) => m.dontRoute ?? false },
  ];
  const ofOneKind = codec.kinds
    .flatMap((kind) => kind.fields)
    .flatMap(({ name, type: stored, oneOf }): Field[] => {
      const type = TYPES[stored];
      return type
        ? [{ name: snakeCase(name), type, oneOf, read: (m): unknown => Reflect.get(m, name) }]
        : [];
    });
  return [...ofEveryKind, ...ofOneKind];
}

/** `file_type`, `fileType` and `FILE_TYPE` are one field. */
export function findField(codec: Codec, { source, at }: Token): Field {
  const fields = fieldsOf(codec);
  const field = fields.find(({ name }) => keyOf(name) === keyOf(source));
  if (field) return field;
  const nearest = closest(
    source.toLowerCase(),
    fields.map(({ name }) => name),
  );
  throw faultAt(at, `no message has a field ${source.slice(0, 40)}; the nearest is ${nearest}`);
}
