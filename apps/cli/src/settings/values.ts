import { isIP } from 'node:net';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { parseHours, unquoted } from '#base';
import { didYouMean } from '../process/usage-error.js';
import { mustBe } from './bad-value.js';

export { mustBe };

/** A kind of value. It comes as text from a flag or a variable, and as any JSON from the file. */
export interface ValueType<T> {
  /** Stands for the value in `--help`. Empty for a flag that takes none. */
  placeholder: string;
  /** Throws the end of a sentence that begins with the setting's name. */
  read(given: unknown, relativeTo: string): T;
  /** The value as the settings file would give it. By default, the value itself. */
  show?(value: T): unknown;
  /** Its flag may be given several times. */
  repeats?: boolean;
}

const trimmed = (given: unknown) =>
  ['string', 'number', 'boolean'].includes(typeof given) ? String(given).trim() : '';

export function text(
  placeholder: string,
  what = 'some text',
  form = /^[^\0]+$/,
): ValueType<string> {
  return {
    placeholder,
    read(given) {
      if (typeof given === 'string' && form.test(given.trim())) return given.trim();
      throw mustBe(what, given);
    },
  };
}

export function wholeNumber(
  least: number,
  most: number,
  placeholder = 'number',
): ValueType<number> {
  return {
    placeholder,
    read(given) {
      const value = /^-?\d+$/.test(trimmed(given)) ? Number(given) : NaN;
      if (value >= least && value <= most) return value;
      throw mustBe(`a whole number from ${least} to ${most}`, given);
    },
  };
}

export function oneOf<const T extends string>(...choices: T[]): ValueType<T> {
  return {
    placeholder: choices.join('|'),
    read(given) {
      const choice = choices.find((name) => name === trimmed(given).toLowerCase());
      if (choice) return choice;
      throw mustBe(`one of ${choices.join(', ')}`, given, didYouMean(trimmed(given), choices));
    },
  };
}

export const onOrOff: ValueType<boolean> = {
  placeholder: '',
  read(given) {
    if (/^(true|yes|on|1)$/i.test(trimmed(given))) return true;
    if (/^(false|no|off|0)$/i.test(trimmed(given))) return false;
    throw mustBe('true or false', given);
  },
};

const UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };

const UNIT_NAMES: [RegExp, number][] = [
  [/^(ms|msecs?|milliseconds?)$/, UNITS.ms],
  [/^(s|secs?|seconds?)$/, UNITS.s],
  [/^(m|mins?|minutes?)$/, UNITS.m],
  [/^(h|hrs?|hours?)$/, UNITS.h],
  [/^(d|days?)$/, UNITS.d],
  [/^(w|weeks?)$/, 7 * UNITS.d],
];

/** Reads "2 min" or "1h30m". NaN unless every part has a unit, and each is smaller than the one before. */
function millisecondsIn(words: string): number {
  if (words === '0') return 0;
  const parts = [...words.matchAll(/(\d+(?:\.\d+)?)\s*([a-z]+)(?:[\s,]+(?:and\s+)?(?=\d))?/g)];
  if (parts.length === 0 || parts.map(([whole]) => whole).join('') !== words) return NaN;
  let [total, largest] = [0, Infinity];
  for (const [, count, name] of parts) {
    const unit = UNIT_NAMES.find(([names]) => names.test(name!))?.[1] ?? Infinity;
    if (unit >= largest) return NaN;
    total += Number(count) * (largest = unit);
  }
  return Math.round(total);
}

/** In milliseconds. A bare number is refused, since its unit would be a guess. */
export function duration(leastMs = 1): ValueType<number> {
  const show = (ms: number) => {
    const [unit, size] = Object.entries(UNITS).find(([, size]) => ms && ms % size === 0) ?? [
      's',
      1,
    ];
    return `${ms / size}${unit}`;
  };
  return {
    placeholder: 'duration',
    show,
    read(given) {
      const ms = millisecondsIn(trimmed(given).toLowerCase());
      if (Number.isNaN(ms)) throw mustBe('a duration such as 500ms, 2 min, 1h30m or 7d', given);
      if (ms >= leastMs && ms <= 3650 * UNITS.d) return ms;
      throw mustBe(`from ${show(leastMs)} to 3650d`, given);
    },
  };
}

export const hours: ValueType<string> = {
  placeholder: 'hours',
  read(given) {
    parseHours(trimmed(given));
    return trimmed(given);
  },
};

export const path: ValueType<string> = {
  placeholder: 'path',
  read(given, relativeTo) {
    if (typeof given !== 'string' || !given.trim()) throw mustBe('a path', given);
    // Errors about a file name it, and these would bring their secrets along.
    if (/^\s*(\w{2,}:\/\/|[[{\s]+")/.test(given))
      throw new Error('must be a path, not an address or JSON.');
    // In JSON, "D:\new\temp" is valid, and holds a newline and a tab.
    if (/\p{Cc}/u.test(given)) {
      throw mustBe('a path without control characters (in JSON, write \\ as \\\\ or /)', given);
    }
    return resolve(relativeTo, unquoted(given).replace(/^~(?=$|[/\\])/, homedir));
  },
};

/** An error never repeats the address, which may hold a password. */
export function url(...schemes: string[]): ValueType<string> {
  return {
    placeholder: 'url',
    read(given) {
      const value = trimmed(given);
      if (schemes.some((scheme) => value.toLowerCase().startsWith(`${scheme}://`))) return value;
      throw new Error(`must start with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`);
    },
    show: (value) =>
      value.replace(/(\/\/[^:/]*:).*@/, '$1***@').replace(/((?:password|token)=)[^&]*/gi, '$1***'),
  };
}

export const subnet: ValueType<string> = {
  placeholder: 'address',
  read(given) {
    const [, address = '', bits = '1'] = /^([^/]+)(?:\/(\d+))?$/.exec(trimmed(given)) ?? [];
    const most = { 4: 32, 6: 128 }[isIP(address)] ?? 0;
    if (Number(bits) >= 1 && Number(bits) <= most) return trimmed(given);
    throw mustBe('an IP address, or a subnet such as 10.0.0.0/8', given);
  },
};

export const secret: ValueType<string> = {
  placeholder: 'secret',
  read(given) {
    if (typeof given === 'string' && /^[!-~]{1,512}$/.test(given.trim())) return given.trim();
    throw new Error('must be up to 512 ASCII letters, digits and marks, with no spaces.');
  },
  show: () => '***',
};
