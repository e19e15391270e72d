import { Plus, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RouteName } from '../../api/client.js';
import type { Reading } from '../../api/read.js';
import { Button } from '../../kit/Button.js';
import { openDialog } from '../../kit/dialogs.js';
import { SearchBox } from '../../kit/SearchBox.js';
import { Empty, Loaded, NoMatch } from '../../kit/States.js';
import type { Column } from '../../kit/table/columns.js';
import { ExportButton } from '../../kit/table/ExportButton.js';
import { Table } from '../../kit/table/Table.js';
import { useUrlState } from '../../kit/url-state.js';

interface Props<Row> {
  noun: 'user' | 'group' | 'token' | 'rule';
  from: Reading<Row[]>;
  columns: Column<Row>[];
  add: { needs: RouteName; dialog: ReactNode };
  icon: LucideIcon;
  /** What such things are for, shown while there are none. */
  children: ReactNode;
}

export function List<Row extends { id: string } | { name: string }>(props: Props<Row>) {
  const { noun, from, columns, add, icon, children } = props;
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
            rowKey={(row) => ('id' in row ? row.id : row.name)}
            view={JSON.stringify([wanted, from.data?.length])}
            empty={empty}
          />
        )}
      </Loaded>
    </>
  );
}
