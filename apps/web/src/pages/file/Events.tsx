import type { FileDetail, FileEvent } from '#contract';
import { formatCount } from '../../format/numbers.js';
import { useFileEvents } from '../../queries/files.js';
import { Card } from '../../ui/Card.js';
import { Time } from '../../ui/Time.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { exported, type Column } from '../../ui/table/columns.js';

const timeOf = (at: string | null) => (at ? <Time at={at} /> : '–');

const COLUMNS: Column<FileEvent>[] = [
  {
    title: 'Start',
    width: 12.5,
    value: (event) => event.startedAt,
    cell: (event) => timeOf(event.startedAt),
  },
  {
    title: 'End',
    width: 12.5,
    drop: 2,
    value: (event) => event.endedAt,
    cell: (event) => timeOf(event.endedAt === event.startedAt ? null : event.endedAt),
  },
  { title: 'Title', width: 8, grows: true, value: (event) => event.title },
  { title: 'Description', width: 12, grows: true, drop: 1, value: (event) => event.description },
  exported('Type', (event) => event.eventType),
];

export function Events({ file }: { file: FileDetail }) {
  const list = useFileEvents(file.mediaId, file.id);
  return (
    <Card
      title="Events"
      note={formatCount(file.eventCount)}
      actions={<ExportButton name="events" columns={COLUMNS} rows={list.all} />}
    >
      <PagedTable
        label="Events in the file"
        list={list}
        columns={COLUMNS}
        rowKey={(event) => event.id}
        rowHeight={2.25}
        empty={null}
      />
    </Card>
  );
}
