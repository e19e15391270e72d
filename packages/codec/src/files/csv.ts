import type { MessageRow } from '../values/row.js';
import { CsvSplitter } from './csv-cells.js';
import {
  readHeader,
  repeatsHeader,
  tableStart,
  TEMPLATE_ORDER,
  type CsvHeader,
} from './csv-header.js';
import { cellsToRow } from './csv-row.js';
import type { Line } from './lines.js';
import { atPlace, errorAt } from './record.js';

/** A title, a comment or Excel's "sep=;" may stand above a header. */
const MAX_TITLE_LINES = 10;
const HOLDS_GUID = /[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}/i;

const notMessages = (line: number) =>
  errorAt(
    `line ${line}`,
    "this is not a message file: expected frames, a JSON object on each line, or a queue's CSV header or row",
  );

export async function* readCsvRows(
  lines: AsyncIterable<Line>,
): AsyncGenerator<{ place: string; row: MessageRow }> {
  const title: number[] = [];
  let splitter: CsvSplitter | undefined;
  let header: CsvHeader | undefined;

  for await (const line of lines) {
    if (!splitter) {
      if (line.text.trim() === '') continue;
      const start = atPlace(`line ${line.number}`, () => tableStart(line.text));
      // A line with an id in it, or one above a row, may be a damaged message: never skip it.
      if (!start?.hasHeader && (start ? title.length > 0 : HOLDS_GUID.test(line.text))) {
        throw notMessages(title[0] ?? line.number);
      }
      if (!start) {
        if (title.push(line.number) > MAX_TITLE_LINES) break;
        continue;
      }
      splitter = new CsvSplitter(start.delimiter);
      if (!start.hasHeader) header = TEMPLATE_ORDER;
    }
    const cells = splitter.add(line);
    if (!cells || cells.every((cell) => cell.text.trim() === '')) continue;
    const place = `line ${splitter.firstLine}`;
    const known = header;
    if (!known || repeatsHeader(known, cells)) header = atPlace(place, () => readHeader(cells));
    else yield { place, row: atPlace(place, () => cellsToRow(known, cells)) };
  }
  if (!splitter && title[0] !== undefined) throw notMessages(title[0]);
  splitter?.finish();
}
