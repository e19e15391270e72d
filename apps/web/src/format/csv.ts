import { stringify } from 'csv-stringify/browser/esm/sync';
import { printableLines } from '#base';

export type CsvValue = string | number | null;

/** For a spreadsheet: marked as UTF-8, and with text such as `=1+1` kept from being a formula. */
export function toCsv(rows: CsvValue[][]): string {
  const shown = (cell: CsvValue) => (typeof cell === 'string' ? printableLines(cell) : cell);
  return stringify(
    rows.map((row) => row.map(shown)),
    {
      bom: true,
      escape_formulas: true,
      record_delimiter: 'windows',
      quoted_match: /[\r\n;\t]/,
    },
  );
}
