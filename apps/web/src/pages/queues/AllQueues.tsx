import { Layers } from 'lucide-react';
import { useNavigate } from 'react-router';
import type { Queue } from '#contract';
import { byName } from '../../format/text.js';
import { useQueues } from '../../queries/queues.js';
import { SearchBox } from '../../ui/SearchBox.js';
import { Empty, Loaded, NoMatch } from '../../ui/States.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { Table } from '../../ui/table/Table.js';
import { oneOf, useUrlState, withQuery } from '../../ui/url-state.js';
import { COLUMNS } from './columns.js';
import { CreateButton } from './queue-actions.js';

export function AllQueues() {
  const navigate = useNavigate();
  const [url, change] = useUrlState({ search: '', sort: 'name', order: 'asc' });
  const by = oneOf(
    ['name', 'waiting', 'inFlight', 'oldestSeconds', 'inRate', 'outRate', 'consumers', 'bytes'],
    url.sort,
  );
  const order = oneOf(['asc', 'desc'], url.order);
  const queues = useQueues();
  const compare = (a: Queue, b: Queue) =>
    (by === 'name' ? 0 : (a[by] ?? -1) - (b[by] ?? -1)) || byName(a.name, b.name);
  const rows = (queues.data ?? [])
    .filter(({ name }) => name.toLowerCase().includes(url.search.trim().toLowerCase()))
    .sort((a, b) => (order === 'asc' ? compare(a, b) : compare(b, a)));

  return (
    <>
      <div className="toolbar">
        <SearchBox
          label="Search by name"
          value={url.search}
          onChange={(search) => change({ search })}
        />
        <span className="grow" />
        <ExportButton name="queues" columns={COLUMNS} rows={() => rows} />
        <CreateButton />
      </div>
      <Loaded from={queues}>
        {() => (
          <Table
            label="Queues"
            columns={COLUMNS}
            rows={rows}
            rowKey={({ name }) => name}
            sort={{ by, order, onChange: (sort, order) => change({ sort, order }) }}
            onOpen={({ name }) => void navigate(withQuery('/queues', { queue: name }))}
            empty={
              url.search ? (
                <NoMatch what="queue" clear={() => change({ search: '' })} />
              ) : (
                <Empty icon={Layers} title="No queue has been measured yet" />
              )
            }
          />
        )}
      </Loaded>
    </>
  );
}
