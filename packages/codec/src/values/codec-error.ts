/** A value that is not a message, or a message that cannot be written. The text says why. */
export class CodecError extends Error {
  override readonly name = 'CodecError';
}

const SHOWN_CHARACTERS = 60;

/** A value as an error quotes it: short, on one line, and safe to store. */
export function shown(value: unknown): string {
  if (typeof value === 'string') {
    const more = value.length > SHOWN_CHARACTERS ? '…' : '';
    return JSON.stringify(value.slice(0, SHOWN_CHARACTERS)) + more;
  }
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** The error for a value of the wrong form. */
export function mustBe(name: string, expected: string, value: unknown): CodecError {
  return new CodecError(
    value === undefined
      ? `${name} is missing: it must be ${expected}`
      : `${name} must be ${expected}, not ${shown(value)}`,
  );
}
