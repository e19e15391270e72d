import { mayHoldSecret, unlessSecret } from '../process/secrets.js';
import { didYouMean } from '../process/usage-error.js';
import { BadValue, mustBe, reasonWithoutValue } from './bad-value.js';
import type { ValueType } from './values.js';

export function shown<T>(type: ValueType<T>, value: T): unknown {
  return value === undefined || !type.show ? value : type.show(value);
}

function readPart<T>(name: string, type: ValueType<T>, given: unknown, relativeTo: string): T {
  try {
    return type.read(given, relativeTo);
  } catch (cause) {
    const part = `> ${unlessSecret(name)}`;
    const quiet = `${part} ${reasonWithoutValue(cause)}`;
    const labelledSecret = mayHoldSecret(`${name}=`);
    throw new BadValue(labelledSecret ? quiet : `${part} ${(cause as Error).message}`, quiet);
  }
}

/** A flag or a variable may hold the JSON that the file would. */
function unwrapped(given: unknown): unknown {
  if (typeof given !== 'string' || !/^\s*[[{]/.test(given)) return given;
  try {
    return JSON.parse(given);
  } catch {
    // Which part of it is a secret cannot be known.
    throw new Error('must be valid JSON.');
  }
}

/** A JSON array, or text whose items are parted by `separator`. */
export function listOf<T>(item: ValueType<T>, separator = ','): ValueType<T[]> {
  const itemsIn = (given: unknown): unknown[] => {
    const value = unwrapped(given);
    if (typeof value === 'string') return value.split(separator).filter((part) => part.trim());
    return Array.isArray(value) ? value : [value];
  };
  return {
    placeholder: item.placeholder,
    repeats: true,
    read: (given, relativeTo) =>
      (given instanceof Repeated ? given.values.flatMap(itemsIn) : itemsIn(given)).map(
        (entry, index) => readPart(`item ${index + 1}`, item, entry, relativeTo),
      ),
    show: (items) => items.map((value) => shown(item, value)),
  };
}

/** What a flag that was given several times holds. */
export class Repeated {
  constructor(readonly values: string[]) {}
}

function entriesIn(given: unknown): [string, unknown][] {
  if (given instanceof Repeated) return given.values.flatMap(entriesIn);
  const value = unwrapped(given);
  if (value && typeof value === 'object' && !Array.isArray(value)) return Object.entries(value);
  const pairs = typeof value === 'string' ? value.split(',') : [''];
  return pairs.map((pair) => {
    const [, name, rest] = /^\s*(\S.*?)\s*=(.*)$/.exec(pair) ?? [];
    if (name === undefined) throw mustBe('name=value pairs, or a JSON object', given);
    return [name, rest];
  });
}

function checkKnown(name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  throw new BadValue(
    `has no "${unlessSecret(name)}".${didYouMean(name, known)}`,
    `has a field that is none of ${known.join(', ')}.`,
  );
}

/** A JSON object, or text such as `a=1,b=2`. Any name will do, unless `names` lists them. */
export function mapOf<T>(
  item: ValueType<T>,
  names?: readonly string[],
): ValueType<Record<string, T>> {
  return {
    placeholder: `name=${item.placeholder}`,
    repeats: true,
    read: (given, relativeTo) =>
      Object.fromEntries(
        entriesIn(given).map(([name, value]) => {
          if (names) checkKnown(name, names);
          return [name, readPart(name, item, value, relativeTo)];
        }),
      ),
    show: (map) =>
      Object.fromEntries(Object.entries(map).map(([name, value]) => [name, shown(item, value)])),
  };
}

/** A JSON object with fixed fields. One that `defaults` does not name is required. */
export function objectOf<T extends object>(
  fields: { [K in keyof T]-?: ValueType<Exclude<T[K], undefined>> },
  defaults: Partial<T> = {},
): ValueType<T> {
  const types = Object.entries<ValueType<unknown>>(fields);
  return {
    placeholder: 'json',
    read(given, relativeTo) {
      const entries = new Map(entriesIn(given));
      for (const name of entries.keys()) checkKnown(name, Object.keys(fields));
      const values = types.map(([name, type]) => {
        if (entries.has(name)) return [name, readPart(name, type, entries.get(name), relativeTo)];
        if (name in defaults) return [name, defaults[name as keyof T]];
        throw new Error(`needs a "${name}".`);
      });
      return Object.fromEntries(values) as T;
    },
    show: (value) =>
      Object.fromEntries(types.map(([name, type]) => [name, shown(type, value[name as keyof T])])),
  };
}
