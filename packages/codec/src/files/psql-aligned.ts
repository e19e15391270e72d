import type { Cell, TableRecord } from './csv-cells.js';
import type { Line } from './lines.js';
import { errorAt, MAX_LINE_CHARACTERS } from './record.js';

const RULE = /^-+(?:\+-+)+$/;
const FOOTER = /^\((\d+) [^|]+\)$/;

export const isAligned = (firstLine: string): boolean =>
  /^ [^"]* \| /.test(firstLine) && !firstLine.startsWith(' "');

/** A bar within a value is told from the others by the widths of the rule under the header. */
function piecesOf({ number, text }: Line, widths: number[]): string[] {
  const pieces = text.split('|');
  if (widths.length === 0 || pieces.length <= widths.length) return pieces;
  const rest = [...text];
  return widths.map((width, index) => {
    if (index === widths.length - 1) return rest.join('');
    const piece = rest.splice(0, width + 1);
    if (piece.pop() === '|') return piece.join('');
    throw errorAt(
      `line ${number}`,
      'a value holds a bar, and the columns do not line up. Export the queue with \\copy … CSV HEADER',
    );
  });
}

/** psql ends each line of a value but the last with a plus sign, and shows control characters by their codes. */
function cellOf(lines: string[]): Cell {
  const last = lines.findIndex((line, index) => index === lines.length - 1 || !line.endsWith('+'));
  const text = lines
    .slice(0, last + 1)
    .map((line, index) => (index < last ? line.slice(1, -1) : line.slice(1)).trimEnd())
    .join('\n')
    .trimStart();
  return { text: text.replaceAll('\\x1F', '\x1f'), quoted: false };
}

/** The records of a table as psql shows it by default. */
export async function* alignedRecords(lines: AsyncIterable<Line>): AsyncGenerator<TableRecord> {
  let widths: number[] = [];
  let rows = 0;
  let open: { line: number; columns: string[][]; length: number } | undefined;
  function* close(): Generator<TableRecord> {
    if (open) yield { line: open.line, cells: open.columns.map(cellOf) };
    open = undefined;
  }

  for await (const line of lines) {
    const text = line.text.trim();
    const count = FOOTER.exec(text)?.[1];
    if (RULE.test(text)) {
      widths = text.split('+').map(({ length }) => length);
      rows = 0;
    } else if (count !== undefined) {
      if (Number(count) !== rows)
        throw errorAt(
          `line ${line.number}`,
          `psql counted ${count} rows, but the file has ${rows}`,
        );
    } else if (text !== '' && !text.startsWith('Time: ')) {
      const pieces = piecesOf(line, widths);
      if (
        open &&
        pieces[0]!.trim() === '' &&
        open.columns.some((column) => column.at(-1)!.endsWith('+'))
      ) {
        open.columns.forEach((column, index) => column.push(pieces[index] ?? ''));
        if ((open.length += text.length) > MAX_LINE_CHARACTERS)
          throw errorAt(
            `line ${open.line}`,
            `the row is longer than ${MAX_LINE_CHARACTERS} characters`,
          );
        continue;
      }
      yield* close();
      open = { line: line.number, columns: pieces.map((piece) => [piece]), length: text.length };
      rows++;
    }
  }
  yield* close();
}
