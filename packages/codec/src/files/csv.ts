import type { MessageRow } from '../values/row.js';
import { CsvSplitter, type TableRecord } from './csv-cells.js';
import {
  readHeader,
  repeatsHeader,
  tableStart,
  TEMPLATE_ORDER,
  type CsvHeader,
} from './csv-header.js';
import { cellsToRow } from './csv-row.js';
import type { Line } from './lines.js';
import { alignedRecords, isAligned } from './psql-aligned.js';
import { copyCells, copyColumns, hasCopyNull } from './psql-copy.js';
import { atPlace, errorAt } from './record.js';

/** A title, a comment or Excel's "sep=;" may stand above a header. */
const MAX_TITLE_LINES = 10;
const HOLDS_GUID = /[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}/i;

const notMessages = (line: number) =>
  errorAt(
    `line ${line}`,
    "this is not a message file: expected frames, a JSON object on each line, or a queue's CSV header or row",
  );

type Start = NonNullable<ReturnType<typeof tableStart>>;

/** Reads on to the line on which a table starts. */
async function findStart(
  lines: AsyncIterator<Line>,
): Promise<{ first: Line; start: Start } | undefined> {
  const title: number[] = [];
  for (let next; title.length <= MAX_TITLE_LINES && !(next = await lines.next()).done;) {
    const first = next.value;
    if (first.text.trim() === '') continue;
    const start = copyColumns(first.text)
      ? { delimiter: '\t', hasHeader: true }
      : tableStart(first.text);
    // A line with an id in it, or one above a row, may be a damaged message: never skip it.
    if (!start?.hasHeader && (start ? title.length > 0 : HOLDS_GUID.test(first.text)))
      throw notMessages(title[0] ?? first.number);
    if (start) return { first, start };
    title.push(first.number);
  }
  if (title[0] !== undefined) throw notMessages(title[0]);
  return undefined;
}

/** Under a header, only a null in the first row tells COPY's text format from CSV with tabs. */
async function* delimitedRecords(
  lines: AsyncIterable<Line>,
  { delimiter, hasHeader }: Start,
): AsyncGenerator<TableRecord> {
  const splitter = new CsvSplitter(delimiter);
  let isCopy = false;
  let seen = 0;
  for await (const line of lines) {
    const { number, text } = line;
    const named = seen === 0 ? copyColumns(text) : undefined;
    if (delimiter === '\t' && seen === (hasHeader ? 1 : 0))
      isCopy ||= hasCopyNull(text) || (!hasHeader && !/(^|\t)"/.test(text));
    isCopy ||= named !== undefined;
    seen++;
    const cells =
      named ?? (isCopy ? atPlace(`line ${number}`, () => copyCells(text)) : splitter.add(line));
    if (cells) yield { line: isCopy ? number : splitter.firstLine, cells };
  }
  splitter.finish();
}

/** A queue's rows as CSV, in COPY's text format, or as psql shows them. */
export async function* readCsvRows(
  lines: AsyncIterable<Line>,
): AsyncGenerator<{ place: string; row: MessageRow }> {
  const rest = lines[Symbol.asyncIterator]();
  const found = await findStart(rest);
  if (!found) return;
  const { first, start } = found;
  const table = (async function* () {
    yield first;
    yield* { [Symbol.asyncIterator]: () => rest };
  })();
  const records =
    start.delimiter === '|' && isAligned(first.text)
      ? alignedRecords(table)
      : delimitedRecords(table, start);

  let header: CsvHeader | undefined = start.hasHeader ? undefined : TEMPLATE_ORDER;
  for await (const { line, cells } of records) {
    if (cells.every((cell) => cell.text.trim() === '')) continue;
    const place = `line ${line}`;
    const known = header;
    if (!known || repeatsHeader(known, cells)) header = atPlace(place, () => readHeader(cells));
    else yield { place, row: atPlace(place, () => cellsToRow(known, cells)) };
  }
}
