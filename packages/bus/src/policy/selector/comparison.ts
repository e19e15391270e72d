import { matchesPattern, readPattern } from '#base';
import type { Message } from '#codec';
import type { Field } from './fields.js';
import { faultAt, type Tokens } from './tokens.js';

/** As in SQL, the answer about a field that a message lacks is null: neither true nor false. */
export type Condition = (message: Message) => boolean | null;

type Value = string | number | bigint | boolean;

// Not ===, since a number must equal the same bigint.
const equal = (a: Value, b: Value): boolean => a <= b && a >= b;

const ORDERINGS: Record<string, (a: Value, b: Value) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const FORMS = {
  guid: { form: /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/, what: 'a GUID' },
  md5: { form: /^([0-9a-f]{32})?$/, what: '32 hex digits' },
};

export function not(condition: Condition): Condition {
  return (message) => {
    const answer = condition(message);
    return answer === null ? null : !answer;
  };
}

function readText(tokens: Tokens): string {
  if (tokens.next.type !== 'text') throw tokens.expected('text in single quotes');
  return tokens.take().source.slice(1, -1).replaceAll("''", "'");
}

function readNumber(tokens: Tokens, { name }: Field): number | bigint {
  if (tokens.next.type !== 'number') throw tokens.expected(`a number for ${name}`);
  const digits = tokens.take().source.replaceAll('_', '');
  if (digits.includes('.')) return Number(digits);
  return digits.startsWith('-') ? -BigInt(digits.slice(1)) : BigInt(digits);
}

/** A value that the field could never hold is a slip, which would match nothing in silence. */
function readValue(tokens: Tokens, field: Field): Value {
  const { name, type, oneOf } = field;
  if (type === 'number') return readNumber(tokens, field);
  if (type === 'boolean') {
    if (tokens.skip('TRUE')) return true;
    if (tokens.skip('FALSE')) return false;
    throw tokens.expected(`TRUE or FALSE for ${name}`);
  }
  const { at } = tokens.next;
  const text = readText(tokens);
  if (type === 'text') {
    if (!oneOf || oneOf.includes(text)) return text;
    throw faultAt(at, `${name} is one of ${oneOf.join(', ')}`);
  }
  if (FORMS[type].form.test(text.toLowerCase())) return text.toLowerCase();
  throw faultAt(at, `${name} is ${FORMS[type].what}`);
}

function holds(field: Field, test: (value: Value) => boolean): Condition {
  return (message) => {
    const value = field.read(message) as Value | Value[] | null | undefined;
    if (value === undefined || value === null) return null;
    if (Array.isArray(value)) return value.some(test);
    return test(field.type === 'md5' ? String(value).toLowerCase() : value);
  };
}

function readLike(tokens: Tokens, field: Field, ignoreCase: boolean): Condition {
  if (field.type === 'number' || field.type === 'boolean')
    throw faultAt(tokens.next.at, `LIKE needs a field that holds text, and ${field.name} does not`);
  const fold = (text: string): string =>
    ignoreCase || field.type !== 'text' ? text.toLowerCase() : text;
  const source = fold(readText(tokens));
  // There is no escape unless one is named, since Windows paths are full of backslashes.
  const { at } = tokens.next;
  const escape = tokens.skip('ESCAPE') ? fold(readText(tokens)) : undefined;
  if (escape !== undefined && [...escape].length !== 1)
    throw faultAt(at, 'ESCAPE needs one character');
  const pattern = readPattern(source, '%', '_', escape);
  return holds(field, (value) => matchesPattern(pattern, fold(String(value))));
}

/** The comparisons that may have NOT before them. */
function readWorded(tokens: Tokens, field: Field): Condition | null {
  if (tokens.skip('LIKE')) return readLike(tokens, field, false);
  if (tokens.skip('ILIKE')) return readLike(tokens, field, true);
  if (tokens.skip('BETWEEN')) {
    const least = readValue(tokens, field);
    tokens.demand('AND');
    const most = readValue(tokens, field);
    return holds(field, (value) => value >= least && value <= most);
  }
  if (!tokens.skip('IN')) return null;
  tokens.demand('(');
  const choices = [readValue(tokens, field)];
  while (tokens.skip(',')) choices.push(readValue(tokens, field));
  tokens.demand(')');
  return holds(field, (value) => choices.some((choice) => equal(value, choice)));
}

/** Reads what follows a field's name. */
export function readComparison(tokens: Tokens, field: Field): Condition {
  const operator = tokens.next.source;
  if (tokens.next.type === 'mark' && /^[<>!=]/.test(operator)) {
    tokens.take();
    const given = readValue(tokens, field);
    const condition = holds(field, (value) => (ORDERINGS[operator] ?? equal)(value, given));
    return operator === '<>' || operator === '!=' ? not(condition) : condition;
  }
  if (tokens.skip('IS')) {
    const negated = tokens.skip('NOT');
    tokens.demand('NULL');
    return (message) => ((field.read(message) ?? null) === null) !== negated;
  }
  const negated = tokens.skip('NOT');
  const worded = readWorded(tokens, field);
  if (worded) return negated ? not(worded) : worded;
  if (field.type === 'boolean' && !negated) return holds(field, (value) => value === true);
  throw tokens.expected(negated ? 'IN, BETWEEN or LIKE' : '=, <>, <, >, IN, BETWEEN, LIKE or IS');
}
