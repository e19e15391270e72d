import { useEffect, useState, type PointerEvent } from 'react';

/**
 * The rows in the order that they had when they were held, with their present values.
 * One that has left the list keeps its place, and new ones follow the last.
 */
export function inHeldOrder<Row>(
  held: Row[],
  rows: Row[],
  keyOf: (row: Row) => string,
): { rows: Row[]; gone: Set<string> } {
  const present = new Map(rows.map((row) => [keyOf(row), row]));
  const gone = new Set(held.map(keyOf).filter((key) => !present.has(key)));
  const ordered = new Map([...held.map((row) => [keyOf(row), row] as const), ...present]);
  return { rows: [...ordered.values()], gone };
}

const NONE = new Set<string>();

interface Held<Row> {
  rows: Row[];
  gone: Set<string>;
  /** For the element that holds the rows. */
  hold: { onPointerMove: (event: PointerEvent) => void; onPointerLeave: () => void };
}

/** Keeps a live list from moving under the pointer. */
export function useHeldRows<Row>(rows: Row[], keyOf: (row: Row) => string, view = ''): Held<Row> {
  const [held, setHeld] = useState<Row[] | null>(null);
  const [heldView, setHeldView] = useState(view);
  const holding = held !== null;
  useEffect(() => {
    if (!holding) return;
    // Someone who types a filter wants to see its result, wherever the pointer was left.
    const release = () => setHeld(null);
    const events = ['input', 'keydown', 'popstate', 'blur'];
    for (const event of events) addEventListener(event, release);
    return () => events.forEach((event) => removeEventListener(event, release));
  }, [holding]);

  const shown = held ? inHeldOrder(held, rows, keyOf) : { rows, gone: NONE };
  if (view !== heldView) {
    setHeldView(view);
    setHeld(null);
  } else if (held && shown.rows.length > held.length) setHeld(shown.rows);
  return {
    ...shown,
    hold: {
      onPointerMove(event) {
        if (!holding && event.pointerType === 'mouse') setHeld(rows);
      },
      onPointerLeave: () => setHeld(null),
    },
  };
}
