import { looseName } from '../mapping/registry.js';
import { CodecError } from '../values/codec-error.js';
import { QUEUE_COLUMNS } from '../values/row.js';
import type { Cell } from './csv-cells.js';

type Column = (typeof QUEUE_COLUMNS)[number];

export interface CsvHeader {
  /** The queue's column in each position, or undefined for a column of someone else's. */
  columns: readonly (Column | undefined)[];
  /** Blanks surround the names, so those around an unquoted value are no part of it either. */
  padded: boolean;
}

const DELIMITERS = [',', ';', '\t', '|'];
const BY_LOOSE_NAME = new Map(QUEUE_COLUMNS.map((name) => [looseName(name), name]));
const MESSAGE_COLUMNS = QUEUE_COLUMNS.slice(2);
const WITH_DEFAULTS: Column[] = ['Priority', 'Types', 'File Contents'];
const FIRST_VALUE_IS_GUID = /^[\s"{]*[0-9a-f-]{32,36}[}" ]*([,;\t|])/i;

export const TEMPLATE_ORDER: CsvHeader = { columns: QUEUE_COLUMNS, padded: false };

/** How a table that starts on this line is laid out, or undefined if none does. */
export function tableStart(line: string): { delimiter: string; hasHeader: boolean } | undefined {
  const afterGuid = FIRST_VALUE_IS_GUID.exec(line)?.[1];
  if (afterGuid) return { delimiter: afterGuid, hasHeader: false };
  const delimiter = DELIMITERS.find((candidate) => {
    const names = line.replaceAll('"', '').split(candidate, 100);
    return names.filter((name) => BY_LOOSE_NAME.has(looseName(name))).length >= 2;
  });
  return delimiter ? { delimiter, hasHeader: true } : undefined;
}

export function repeatsHeader({ columns }: CsvHeader, cells: Cell[]): boolean {
  const fileId = cells[columns.indexOf('FileID')]?.text;
  return fileId !== undefined && looseName(fileId) === 'fileid';
}

export function readHeader(cells: Cell[]): CsvHeader {
  const columns = cells.map((cell) => BY_LOOSE_NAME.get(looseName(cell.text)));
  const twice = columns.find((name, i) => name && columns.indexOf(name) !== i);
  if (twice) throw new CodecError(`the header names "${twice}" twice`);

  // Beside a name that we do not know, a missing column may only be misspelt.
  const allKnown = cells.every((cell, i) => columns[i] || cell.text.trim() === '');
  const missing = MESSAGE_COLUMNS.filter(
    (name) => !columns.includes(name) && !(allKnown && WITH_DEFAULTS.includes(name)),
  );
  if (missing.length > 0) {
    throw new CodecError(`the header lacks ${missing.map((name) => `"${name}"`).join(', ')}`);
  }
  const padded = cells.slice(1).every(({ text, quoted }) => !quoted && text !== text.trim());
  return { columns, padded };
}
