import { Download } from 'lucide-react';
import { saveFile } from '../../api/download.js';
import { Button } from '../Button.js';
import type { Column } from './columns.js';

interface Props<Row> {
  /** Of the file, without its ending. */
  name: string;
  columns: Column<Row>[];
  /** Every row that matches the filter, not only those fetched so far. */
  rows: () => Row[] | Promise<Row[]>;
}

export function ExportButton<Row>({ name, columns, rows }: Props<Row>) {
  async function run(): Promise<void> {
    const [{ toCsv }, all] = await Promise.all([import('../../format/csv.js'), rows()]);
    const valued = columns.filter((column) => column.value);
    const csv = toCsv([
      valued.map((column) => column.title),
      ...all.map((row) => valued.map((column) => column.value!(row))),
    ]);
    saveFile(new Blob([csv], { type: 'text/csv' }), `${name}.csv`);
  }
  return (
    <Button variant="ghost" compact icon={Download} run={run} aria-label={`Export ${name} as CSV`}>
      CSV
    </Button>
  );
}
