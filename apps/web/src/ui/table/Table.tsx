import { useVirtualizer } from '@tanstack/react-virtual';
import {
  memo,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  type MouseEvent,
  type ReactNode,
} from 'react';
import { cut } from '../../format/text.js';
import { columnsThatFit, type Column } from './columns.js';
import { Head, type Sort } from './Head.js';
import { useHeldRows } from './held-rows.js';

interface Props<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  rowKey: (row: Row) => string;
  /** Shown when there are no rows. */
  empty: ReactNode;
  /** In rem. All rows are alike, which is what keeps a long table cheap. */
  rowHeight?: number;
  sort?: Sort;
  /** Called as the end comes into view. */
  more?: () => void;
  /** A click anywhere on a row. Some cell must offer the same to the keyboard. */
  onOpen?: (row: Row) => void;
  /** Changes when the user has asked for other rows, which the pointer must then not hold back. */
  view?: string;
  /** What to show across the whole width, for a row that heads a group. */
  heading?: (row: Row) => ReactNode;
}

function Text({ value }: { value: string | number | null | undefined }) {
  return <span title={cut(String(value ?? ''), 1000)}>{cut(String(value ?? ''), 300)}</span>;
}

function CellsOf<Row>({ columns, row }: { columns: Column<Row>[]; row: Row }): ReactNode {
  return columns.map((column) => (
    <td key={column.title} className={column.numeric ? 'numeric' : undefined}>
      {column.cell ? column.cell(row) : <Text value={column.value?.(row)} />}
    </td>
  ));
}
const Cells = memo(CellsOf) as typeof CellsOf;

function isPlainClick(event: MouseEvent): boolean {
  const control = (event.target as Element).closest('a, button, input, label');
  return !control && !getSelection()?.toString();
}

function Rows<Row>(props: Props<Row>) {
  const { label, rowKey, rowHeight = 2.5, more, onOpen } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(Infinity);
  const [rem] = useState(() => parseFloat(getComputedStyle(document.documentElement).fontSize));
  useLayoutEffect(() => {
    const element = scroller.current!;
    const measure = () => setWidth(Math.floor(element.offsetWidth / rem) - 1);
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [rem]);
  const columns = useMemo(() => columnsThatFit(props.columns, width), [props.columns, width]);

  const { rows, gone, hold } = useHeldRows(props.rows, rowKey, props.view);
  const height = Math.round(rowHeight * rem);
  const items = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => height,
    overscan: 8,
    useFlushSync: false,
  }).getVirtualItems();
  const first = items[0]?.index ?? 0;
  const below = rows.length - first - items.length;
  useEffect(() => {
    if (items.length > 0 && below < 20) more?.();
  }, [items.length, below, more]);

  return (
    <div ref={scroller} className="table-scroll" tabIndex={0} role="group" aria-label={label}>
      <table
        className="table"
        aria-label={label}
        aria-rowcount={more ? -1 : rows.length + 1}
        style={{ minWidth: `${columns.reduce((sum, column) => sum + column.width, 0)}rem` }}
      >
        <Head columns={columns} sort={props.sort} />
        <tbody {...hold}>
          {first > 0 && <tr aria-hidden style={{ height: first * height }} />}
          {items.map(({ index }) => {
            const row = rows[index]!;
            const key = rowKey(row);
            const heading = props.heading?.(row);
            return (
              <tr
                key={key}
                aria-rowindex={index + 2}
                className={heading ? 'group' : undefined}
                style={{ height }}
                inert={gone.has(key)}
                data-opens={(onOpen && !heading) || undefined}
                onClick={(event) => !heading && isPlainClick(event) && onOpen?.(row)}
              >
                {heading ? (
                  <td colSpan={columns.length}>{heading}</td>
                ) : (
                  <Cells columns={columns} row={row} />
                )}
              </tr>
            );
          })}
          {below > 0 && <tr aria-hidden style={{ height: below * height }} />}
        </tbody>
      </table>
    </div>
  );
}

/** Draws only the rows in view, drops columns that do not fit, and holds still under the pointer. */
export function Table<Row>(props: Props<Row>) {
  return props.rows.length === 0 ? props.empty : <Rows {...props} />;
}
