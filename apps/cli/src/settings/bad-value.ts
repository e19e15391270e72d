import { mayHoldSecret } from '../process/secrets.js';

/** A refusal that repeats some of what was given, and can also be worded without it. */
export class BadValue extends Error {
  constructor(
    message: string,
    readonly withoutValue: string,
  ) {
    super(message);
  }
}

export function mustBe(what: string, given: unknown, hint = ''): BadValue {
  const shown = JSON.stringify(given) ?? 'nothing';
  const withoutValue = `must be ${what}.${hint}`;
  if (mayHoldSecret(typeof given === 'string' ? given : shown))
    return new BadValue(withoutValue, withoutValue);
  const short = shown.length > 80 ? `${shown.slice(0, 80)}…` : shown;
  return new BadValue(`must be ${what}, not ${short}.${hint}`, withoutValue);
}

export function reasonWithoutValue(error: unknown): string {
  return error instanceof BadValue ? error.withoutValue : (error as Error).message;
}
