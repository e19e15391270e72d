import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Omission } from '#contract';
import { OMISSION_KINDS, omitted } from '../../domain/media/omissions.js';
import { useOmissions } from '../../queries/media.js';
import { Badge } from '../../ui/Badge.js';
import { Empty } from '../../ui/States.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';

const COLUMNS: Column<Omission>[] = [
  {
    title: 'Kind',
    width: 7.5,
    drop: 1,
    value: ({ kind }) => kind,
    cell: ({ kind }) => (
      <Badge tone={OMISSION_KINDS[kind].tone}>{OMISSION_KINDS[kind].label}</Badge>
    ),
  },
  { title: 'What', width: 10, grows: true, value: omitted },
  { title: 'ETL', width: 8, drop: 2, value: ({ etl, queue }) => etl ?? queue },
  { title: 'Why', width: 10, grows: true, value: ({ reason }) => reason },
  exported('Messages', ({ count }) => count),
  exported('When', ({ at }) => at),
];

export function Omissions({ id, tabs }: { id: string; tabs: ReactNode }) {
  const list = useOmissions(id);
  return (
    <>
      <div className="toolbar">
        {tabs}
        <span className="grow" />
        <ExportButton name="not-processed" columns={COLUMNS} rows={list.all} />
      </div>
      <PagedTable
        label="Not processed"
        list={list}
        columns={COLUMNS}
        rowKey={({ kind, id }) => `${kind}:${id}`}
        empty={<Empty icon={CircleCheck} tone="good" title="Nothing has been left out" />}
      />
    </>
  );
}
