import { CodecError, mustBe, shown } from './codec-error.js';
import { bitsToDouble, doubleToBits } from './numbers.js';

const INTEGER = /^(?:[+-]?\d{1,40}|0x[0-9a-f]{1,16})$/i;
/** How a data frame saves an integer that it held as a double. Up to 15 digits are exact. */
const WITH_POINT = /^-?\d{1,15}\.0$/;
const WITH_EXPONENT = /^-?\d[.,]?\d{0,30}e\+?\d+$/i;

function wholeIn(value: unknown): bigint | undefined {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : undefined;
  const text = typeof value === 'string' ? value.trim() : '';
  if (WITH_POINT.test(text)) return BigInt(Number(text));
  return INTEGER.test(text) ? BigInt(text) : undefined;
}

/** Reads a whole number exactly: from a bigint, a safe number, or decimal or 0x text. */
export function parseInteger(value: unknown, name: string, min: bigint, max: bigint): bigint {
  const whole = wholeIn(value);
  if (whole !== undefined && whole >= min && whole <= max) return whole;
  if (typeof value === 'number' && value >= 2 ** 53 && max > 2 ** 53) {
    throw new CodecError(
      `${name} is too large to be exact as a number: write its digits in quotes`,
    );
  }
  if (typeof value === 'string' && WITH_EXPONENT.test(value)) {
    throw new CodecError(
      `${name} is ${shown(value)}, which a spreadsheet may have rounded: it needs all its digits`,
    );
  }
  throw mustBe(name, `a whole number from ${min} to ${max}`, value);
}

const TRUE = /^(?:t|true|y|yes|on|1)$/i;
const FALSE = /^(?:f|false|n|no|off|0)$/i;

/** Takes the spellings that PostgreSQL does. */
export function parseBoolean(value: unknown, name: string): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string' || typeof value === 'number') {
    if (TRUE.test(String(value).trim())) return true;
    if (FALSE.test(String(value).trim())) return false;
  }
  throw mustBe(name, 'true or false', value);
}

const USUAL_NAN = 0x7ff8_0000_0000_0000n;
const NAN_WITH_BITS = /^NaN:[7f]ff[0-9a-f]{13}$/;
const DOUBLE = /^[+-]?(?:Infinity|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

/** JSON has no NaN, infinity or negative zero, so those become text. An unusual NaN keeps its bits. */
export function doubleToJson(value: number): number | string {
  if (Object.is(value, -0)) return '-0';
  if (!Number.isNaN(value)) return Number.isFinite(value) ? value : String(value);
  const bits = doubleToBits(value);
  return bits === USUAL_NAN ? 'NaN' : `NaN:${bits.toString(16)}`;
}

export function parseDouble(value: unknown, name: string): number {
  if (typeof value === 'number') return value;
  if (value === 'NaN') return bitsToDouble(USUAL_NAN);
  if (typeof value === 'string') {
    if (NAN_WITH_BITS.test(value)) return bitsToDouble(BigInt(`0x${value.slice(4)}`));
    if (DOUBLE.test(value.trim())) return Number(value);
  }
  throw mustBe(name, 'a number', value);
}
