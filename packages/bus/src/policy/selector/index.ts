import type { Codec, Message } from '#codec';
import { not, readComparison, type Condition } from './comparison.js';
import { findField } from './fields.js';
import { faultAt, Tokens } from './tokens.js';

export { SelectorError } from './tokens.js';

export type Selector = (message: Message) => boolean;

const MAX_DEPTH = 50;

/** AND, for which one false decides, or OR, for which one true does. */
function joined(conditions: Condition[], decisive: boolean): Condition {
  if (conditions.length === 1) return conditions[0]!;
  return (message) => {
    let result: boolean | null = !decisive;
    for (const condition of conditions) {
      const answer = condition(message);
      if (answer === decisive) return decisive;
      if (answer === null) result = null;
    }
    return result;
  };
}

/**
 * Reads a condition such as `length > 1000000 AND file_type IN (1, 2)`. It looks like SQL, but it is
 * only ever run here, on decoded messages. Throws a SelectorError that says where a fault is.
 */
export function parseSelector(codec: Codec, source: string): Selector {
  const tokens = new Tokens(source);

  function readSeries(keyword: 'AND' | 'OR', readOne: () => Condition): Condition {
    const conditions = [readOne()];
    while (tokens.skip(keyword)) conditions.push(readOne());
    return joined(conditions, keyword === 'OR');
  }

  function readWhole(depth: number): Condition {
    return readSeries('OR', () => readSeries('AND', () => readTerm(depth)));
  }

  function readTerm(depth: number): Condition {
    if (depth > MAX_DEPTH) throw faultAt(tokens.next.at, `it is nested over ${MAX_DEPTH} deep`);
    if (tokens.skip('NOT')) return not(readTerm(depth + 1));
    if (tokens.skip('(')) {
      const inner = readWhole(depth + 1);
      tokens.demand(')');
      return inner;
    }
    if (tokens.next.type !== 'word') throw tokens.expected('the name of a field');
    return readComparison(tokens, findField(codec, tokens.take()));
  }

  const condition = readWhole(0);
  if (tokens.next.type !== 'end') throw tokens.expected('AND, OR or the end');
  return (message) => condition(message) === true;
}
