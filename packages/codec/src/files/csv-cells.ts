import type { Line } from './lines.js';
import { errorAt, MAX_LINE_CHARACTERS } from './record.js';

// csv-parse needs Buffer and Node's streams, and its browser build is 215 kB of stand-ins for them.
// Splitting lines that are already decoded takes little, and keeps NULL apart from "".

export interface Cell {
  text: string;
  quoted: boolean;
}

export interface TableRecord {
  /** The line on which it began. */
  line: number;
  cells: Cell[];
}

/** Gathers lines into records: a quoted value may run over several. */
export class CsvSplitter {
  /** The line on which the current record began. */
  firstLine = 0;
  private cells: Cell[] = [];
  private open: string | undefined;

  constructor(private readonly delimiter: string) {}

  /** The record that this line ends, if it ends one. */
  add({ number, text, ending }: Line): Cell[] | undefined {
    if (this.open === undefined) {
      this.firstLine = number;
      this.cells = [];
    }
    for (let at = 0; ;) {
      let end = this.cellEnd(text, at);
      if (this.open === undefined && !text.slice(at, end).trimStart().startsWith('"')) {
        this.cells.push({ text: text.slice(at, end), quoted: false });
      } else {
        const start = this.open === undefined ? text.indexOf('"', at) + 1 : at;
        const close = closingQuote(text, start);
        const inside = close < 0 ? text.slice(start) + ending : text.slice(start, close);
        this.open = (this.open ?? '') + inside.replaceAll('""', '"');
        if (this.open.length > MAX_LINE_CHARACTERS) this.finish();
        if (close < 0) return undefined;
        end = this.cellEnd(text, close);
        if (text.slice(close + 1, end).trim() !== '') {
          throw errorAt(
            `line ${number}`,
            'text follows a closing quote. Write a quote in a value as ""',
          );
        }
        this.cells.push({ text: this.open, quoted: true });
        this.open = undefined;
      }
      if (end === text.length) return this.cells;
      at = end + 1;
    }
  }

  finish(): void {
    if (this.open !== undefined) throw errorAt(`line ${this.firstLine}`, 'a quote is never closed');
  }

  private cellEnd(text: string, from: number): number {
    const end = text.indexOf(this.delimiter, from);
    return end < 0 ? text.length : end;
  }
}

function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}
