import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { OMISSION_LABELS, omitted, type Omission } from '#contract';
import { OMISSION_TONES } from '../../domain/media/omissions.js';
import { useOmissions } from '../../queries/media.js';
import { Badge } from '../../ui/Badge.js';
import { Empty, NoMatch } from '../../ui/States.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { useUrlState } from '../../ui/url-state.js';
import { Causes } from './Causes.js';
import { Narrowed } from './Narrowed.js';

const COLUMNS: Column<Omission>[] = [
  {
    title: 'Kind',
    width: 7.5,
    drop: 1,
    value: ({ kind }) => kind,
    cell: ({ kind }) => <Badge tone={OMISSION_TONES[kind]}>{OMISSION_LABELS[kind]}</Badge>,
  },
  { title: 'What', width: 10, grows: true, value: omitted },
  { title: 'ETL', width: 8, drop: 2, value: ({ etl, queue }) => etl ?? queue },
  { title: 'Why', width: 10, grows: true, value: ({ reason }) => reason },
  exported('Messages', ({ count }) => count),
  exported('When', ({ at }) => at),
];

const NO_FILTER = { cause: '', etl: '', queue: '', outcome: '' };

export function Omissions({ id, tabs }: { id: string; tabs: ReactNode }) {
  const [{ cause, etl, queue }, change] = useUrlState(NO_FILTER);
  const list = useOmissions(id, {
    cause: cause || undefined,
    etl: etl || undefined,
    queue: queue || undefined,
  });
  const clear = () => change(NO_FILTER);
  return (
    <>
      <div className="toolbar">
        {tabs}
        <span className="grow" />
        <ExportButton name="not-processed" columns={COLUMNS} rows={list.all} />
      </div>
      {queue ? (
        <Narrowed clear={clear}>
          What <strong>{etl || queue}</strong> did not process.
        </Narrowed>
      ) : (
        <Causes id={id} chosen={cause} choose={(cause) => change({ cause })} />
      )}
      <PagedTable
        label="Not processed"
        list={list}
        columns={COLUMNS}
        rowKey={({ kind, id }) => `${kind}:${id}`}
        empty={
          cause || queue ? (
            <NoMatch what="omission" clear={clear} />
          ) : (
            <Empty icon={CircleCheck} tone="good" title="Nothing has been left out" />
          )
        }
      />
    </>
  );
}
