import { ArrowDown, ArrowUp } from 'lucide-react';
import type { Column } from './columns.js';

export interface Sort {
  by: string;
  order: 'asc' | 'desc';
  onChange: (by: string, order: 'asc' | 'desc') => void;
}

function Title<Row>({ column, sort }: { column: Column<Row>; sort?: Sort }) {
  if (column.head === null) return <span className="unseen">{column.title}</span>;
  const by = column.sort;
  if (!sort || !by) return column.head ?? column.title;
  const current = sort.by === by;
  const descends = current ? sort.order === 'asc' : column.numeric;
  return (
    <button type="button" onClick={() => sort.onChange(by, descends ? 'desc' : 'asc')}>
      {column.title}
      {current && (sort.order === 'asc' ? <ArrowUp /> : <ArrowDown />)}
    </button>
  );
}

export function Head<Row>({ columns, sort }: { columns: Column<Row>[]; sort?: Sort }) {
  const direction = sort?.order === 'asc' ? 'ascending' : 'descending';
  return (
    <thead>
      <tr aria-rowindex={1}>
        {columns.map((column) => (
          <th
            key={column.title}
            scope="col"
            className={column.numeric ? 'numeric' : undefined}
            style={column.grows ? undefined : { width: `${column.width}rem` }}
            aria-sort={sort && sort.by === column.sort ? direction : undefined}
          >
            <Title column={column} sort={sort} />
          </th>
        ))}
      </tr>
    </thead>
  );
}
