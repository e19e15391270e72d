import { useEffect, type ComponentProps } from 'react';
import type { PagedList } from '../../api/read.js';
import { Loaded, Loading } from '../States.js';
import { Table } from './Table.js';

type Props<Row> = Omit<ComponentProps<typeof Table<Row>>, 'rows' | 'more'> & {
  list: PagedList<Row>;
};

/** A table that fetches its list a page at a time, with the loading and error states. */
export function PagedTable<Row>({ list, ...table }: Props<Row>) {
  // A search can give a page with no hit, and still have more to look through.
  const more = list.data?.length === 0 ? list.more : undefined;
  useEffect(() => more?.(), [more]);
  if (more) return <Loading />;
  return <Loaded from={list}>{(rows) => <Table {...table} rows={rows} more={list.more} />}</Loaded>;
}
