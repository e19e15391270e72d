import { CodecError } from '../values/codec-error.js';
import type { Cell } from './csv-cells.js';

const LETTERS: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

function unescaped(value: string): string {
  return value.replace(
    /\\(?:([0-7]{1,3})|x([\da-f]{1,2})|(.))/gis,
    (_, octal?: string, hex?: string, other?: string) => {
      if (other !== undefined) return LETTERS[other] ?? other;
      const code = octal ? parseInt(octal, 8) : parseInt(hex!, 16);
      // COPY never writes one, and it would be a byte in an encoding that the file does not name.
      if (code > 0x7f) throw new CodecError('a value has an escape for a byte above 127');
      return String.fromCharCode(code);
    },
  );
}

export const hasCopyNull = (line: string): boolean => line.split('\t').includes('\\N');

/** The column names, if this is the line with which pg_dump starts a table's rows. */
export function copyColumns(line: string): Cell[] | undefined {
  const list = /^COPY .+? \((.+)\) FROM stdin;$/.exec(line)?.[1];
  return list?.split(', ').map((name) => ({ text: name.replaceAll('"', ''), quoted: true }));
}

/** A line of COPY's text format. A null comes out as CSV has it: empty, and not quoted. */
export function copyCells(line: string): Cell[] {
  if (line === '\\.') return [];
  return line
    .split('\t')
    .map((value) =>
      value === '\\N' ? { text: '', quoted: false } : { text: unescaped(value), quoted: true },
    );
}
