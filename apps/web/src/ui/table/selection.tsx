import { useState } from 'react';
import type { Column } from './columns.js';

/** As many as one request may name. */
const MOST = 1000;

/** Ticked rows, and the column of boxes that ticks them. A row that leaves the list is unticked. */
export function useSelection<Row extends { id: string }>(
  rows: Row[],
  nameOf: (row: Row) => string,
) {
  const [ticked, setTicked] = useState<ReadonlySet<string>>(new Set());
  const selected = rows.filter(({ id }) => ticked.has(id));
  const reachable = rows.slice(0, MOST);

  function toggle(id: string): void {
    const next = new Set(selected.map((row) => row.id));
    if (!next.delete(id) && next.size < MOST) next.add(id);
    setTicked(next);
  }

  const column: Column<Row> = {
    title: 'Select',
    width: 2.5,
    head: (
      <>
        <input
          type="checkbox"
          aria-label="Select all"
          checked={selected.length > 0 && selected.length === reachable.length}
          onChange={({ target }) =>
            setTicked(new Set(target.checked ? reachable.map(({ id }) => id) : []))
          }
        />
        <span className="unseen">Select</span>
      </>
    ),
    cell: (row) => (
      <input
        type="checkbox"
        aria-label={`Select ${nameOf(row)}`}
        checked={ticked.has(row.id)}
        onChange={() => toggle(row.id)}
      />
    ),
  };
  return { selected, column };
}
