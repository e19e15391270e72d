import type { ComponentProps } from 'react';
import type { PagedList } from '../../api/read.js';
import { Loaded } from '../States.js';
import { Table } from './Table.js';

type Props<Row> = Omit<ComponentProps<typeof Table<Row>>, 'rows' | 'more'> & {
  list: PagedList<Row>;
};

/** A table that fetches its list a page at a time, with the loading and error states. */
export function PagedTable<Row>({ list, ...table }: Props<Row>) {
  return <Loaded from={list}>{(rows) => <Table {...table} rows={rows} more={list.more} />}</Loaded>;
}
