import { v7 as timeOrderedId } from 'uuid';
import { CodecError } from '../values/codec-error.js';
import { parseRow } from '../values/parse-row.js';
import { QUEUE_COLUMNS, type MessageRow, type QueueRow } from '../values/row.js';
import type { Cell } from './csv-cells.js';
import { type CsvHeader } from './csv-header.js';

/** pgAdmin writes a null as NULL, which is also the base64 of one three-byte file: this one. */
const MD5_OF_BASE64_NULL = '887b3d292ba9dfbc089b75bfee154e4b';
const NULL_WORD = /^(?:NULL|\[null\])$/;

function listIn(text: string): unknown {
  const inside = /^[{[](.*)[}\]]$/.exec(text)?.[1];
  if (inside === undefined) return text;
  if (inside.trim() === '') return [];
  return inside.split(',').map((word) => (/^\s*(?:null|none)\s*$/i.test(word) ? null : word));
}

function nullable(cell: Cell | undefined): string | null {
  const text = cell?.text.trim() ?? '';
  if (text === '\\N')
    throw new CodecError(
      "this looks like COPY's text format, but its first row did not. Leave out the header, or export it as CSV",
    );
  return (text === '' && !cell?.quoted) || NULL_WORD.test(text) ? null : text;
}

export function cellsToRow({ columns, padded }: CsvHeader, cells: Cell[]): MessageRow {
  const surplus = cells.slice(columns.length).some((cell) => cell.text.trim() !== '');
  if (surplus || cells.length <= columns.findLastIndex(Boolean)) {
    throw new CodecError(
      `the row has ${cells.length} values, and the table ${columns.length} columns`,
    );
  }
  const values: Record<string, unknown> = {};
  cells.forEach(({ text, quoted }, i) => {
    const column = columns[i];
    if (column) values[column] = padded && !quoted ? text.trim() : text;
  });
  const types = nullable(cells[columns.indexOf('Types')]);
  const contents = cells[columns.indexOf('File Contents')];
  const isContents = contents?.text === 'NULL' && values.MD5 === MD5_OF_BASE64_NULL;
  values.Types = types ? listIn(types) : null;
  values['File Contents'] = isContents ? 'NULL' : nullable(contents);
  return parseRow(values, 'The row');
}

export const CSV_HEADER_LINE = `${QUEUE_COLUMNS.join(',')}\n`;

const TEXT_COLUMNS: string[] = ['MD5', 'DepotFilename', 'File Contents'];
/** psql stops at this line even inside quotes, and in a script it runs what follows as SQL. */
const END_OF_DATA = /\n\\\.\r?\n/;

/** A new, waiting row, as `\copy … FROM … CSV HEADER` takes it. */
export function csvLine(message: MessageRow): string {
  const row: QueueRow = { QueueItemID: timeOrderedId(), QueueItemAvailable: true, ...message };
  const cells = QUEUE_COLUMNS.map((column) => {
    const value = row[column];
    if (value === null) return '';
    if (typeof value === 'boolean') return value ? 't' : 'f';
    if (Array.isArray(value)) return `"{${value.map((word) => word ?? 'NULL').join(',')}}"`;
    return TEXT_COLUMNS.includes(column) ? `"${String(value).replaceAll('"', '""')}"` : value;
  });
  const line = cells.join(',');
  if (END_OF_DATA.test(line)) {
    throw new CodecError(
      'Its text has a line of only "\\.", which psql takes for the end of a CSV: use JSON Lines',
    );
  }
  return `${line}\n`;
}
