import { QueueError } from '../../db/queue-tables.js';

export class SelectorError extends QueueError {}

export interface Token {
  type: 'word' | 'number' | 'text' | 'mark' | 'end';
  /** As it was typed. */
  source: string;
  at: number;
}

const TOKEN =
  /\s*(?:(?<word>[a-z_]\w*)|(?<number>-?(?:0x[0-9a-f]+|\d+(?:_\d+)*(?:\.\d+)?)(?![\w.]))|(?<text>'(?:[^']|'')*')|(?<mark><[=>]?|>=?|!=|[=(),])|(?<end>$))/iy;

export function faultAt(at: number, fault: string): SelectorError {
  return new SelectorError(`The selector cannot be read at character ${at + 1}: ${fault}.`);
}

function strayAt(selector: string, from: number): SelectorError {
  const rest = selector.slice(from).trimStart();
  const at = selector.length - rest.length;
  if (rest.startsWith("'")) return faultAt(at, 'this text has no closing quote');
  if (/^["“”‘’]/.test(rest)) return faultAt(at, "text goes in plain single quotes, like 'this'");
  return faultAt(at, `${/^\S{1,40}/u.exec(rest)![0]} is no field, number or operator`);
}

/** The tokens of a selector, read one at a time. */
export class Tokens {
  private readonly rest: Token[] = [];

  constructor(selector: string) {
    for (let from = 0; this.rest.at(-1)?.type !== 'end'; from = TOKEN.lastIndex) {
      TOKEN.lastIndex = from;
      const groups = TOKEN.exec(selector)?.groups;
      if (!groups) throw strayAt(selector, from);
      const [type, source] = Object.entries(groups).find(([, found]) => found !== undefined)!;
      this.rest.push({ type: type as Token['type'], source, at: TOKEN.lastIndex - source.length });
    }
    this.rest.reverse();
  }

  get next(): Token {
    return this.rest.at(-1)!;
  }

  take(): Token {
    return this.next.type === 'end' ? this.next : this.rest.pop()!;
  }

  /** Takes the next token if it is this keyword or mark. */
  skip(wanted: string): boolean {
    const found = this.next.source.toUpperCase() === wanted;
    if (found) this.take();
    return found;
  }

  demand(wanted: string): void {
    if (!this.skip(wanted)) throw this.expected(wanted);
  }

  expected(what: string): SelectorError {
    const { type, source, at } = this.next;
    return faultAt(
      at,
      `expected ${what}, but found ${type === 'end' ? 'the end' : source.slice(0, 40)}`,
    );
  }
}
