import { Plus, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RouteName } from '../../api/client.js';
import type { Reading } from '../../api/read.js';
import { Button } from '../Button.js';
import { openDialog } from '../dialogs.js';
import { SearchBox } from '../SearchBox.js';
import { Empty, Loaded, NoMatch } from '../States.js';
import { useUrlState } from '../url-state.js';
import type { Column } from './columns.js';
import { ExportButton } from './ExportButton.js';
import { Table } from './Table.js';

interface Props<Row> {
  /** One that takes “a”, and an s for its plural. */
  noun: string;
  from: Reading<Row[]>;
  columns: Column<Row>[];
  rowKey: (row: Row) => string;
  add: { needs: RouteName; dialog: ReactNode };
  icon: LucideIcon;
  /** What such things are for, shown while there are none. */
  children: ReactNode;
}

/** A short list of things that a person adds and removes. It goes in a card. */
export function EditableList<Row>(props: Props<Row>) {
  const { noun, from, columns, rowKey, add, icon, children } = props;
  const [{ search }, change] = useUrlState({ search: '' });
  const wanted = search.trim().toLowerCase();
  const rows = (from.data ?? []).filter((row) =>
    columns.some(({ value }) =>
      String(value?.(row) ?? '')
        .toLowerCase()
        .includes(wanted),
    ),
  );
  const empty = from.data?.length ? (
    <NoMatch what={noun} clear={() => change({ search: '' })} />
  ) : (
    <Empty icon={icon} title={`No ${noun}s yet`}>
      {children}
    </Empty>
  );
  return (
    <>
      <div className="toolbar">
        <SearchBox
          label={`Search the ${noun}s`}
          value={search}
          onChange={(search) => change({ search })}
        />
        <span className="grow" />
        <ExportButton name={`${noun}s`} columns={columns} rows={() => rows} />
        <Button
          variant="primary"
          icon={Plus}
          needs={add.needs}
          onClick={() => openDialog(add.dialog)}
        >
          Add a {noun}
        </Button>
      </div>
      <Loaded from={from}>
        {() => (
          <Table
            label={`${noun}s`}
            columns={columns}
            rows={rows}
            rowKey={rowKey}
            view={JSON.stringify([wanted, from.data?.length])}
            empty={empty}
          />
        )}
      </Loaded>
    </>
  );
}
