import type { ReactNode } from 'react';
import type { CsvValue } from '../../format/csv.js';

export interface Column<Row> {
  title: string;
  /** In rem. The least that a column which `grows` may have. */
  width: number;
  grows?: boolean;
  numeric?: boolean;
  /** Where the table is too narrow, the column with the highest `drop` goes first. */
  drop?: number;
  /** What goes into a CSV file, and onto the page unless there is a `cell`. */
  value?: (row: Row) => CsvValue;
  cell?: (row: Row) => ReactNode;
  /** The name that the table's `sort` knows it by. */
  sort?: string;
  /** In place of the title. Null for a column of buttons, whose title is only read out. */
  head?: ReactNode;
  /** Only exported. */
  hidden?: boolean;
}

/** A column that is in the CSV file and not on the page. */
export function exported<Row>(title: string, value: (row: Row) => CsvValue): Column<Row> {
  return { title, value, width: 0, hidden: true };
}

export function columnsThatFit<Row>(columns: Column<Row>[], rem: number): Column<Row>[] {
  const shown = new Set(columns.filter((column) => !column.hidden));
  let needed = [...shown].reduce((sum, column) => sum + column.width, 0);
  for (const column of [...shown].sort((a, b) => (b.drop ?? 0) - (a.drop ?? 0))) {
    if (needed <= rem || !column.drop) break;
    shown.delete(column);
    needed -= column.width;
  }
  return [...shown];
}
