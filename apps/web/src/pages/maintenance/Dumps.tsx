import { Camera, Download } from 'lucide-react';
import { formatBytes } from '#base';
import type { Dump } from '#contract';
import { act } from '../../api/act.js';
import { download } from '../../api/download.js';
import { cut } from '../../format/text.js';
import { formatLocal } from '../../format/time.js';
import { useDumpContents, useDumps } from '../../queries/dumps.js';
import { Button } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Loaded } from '../../ui/States.js';
import type { Column } from '../../ui/table/columns.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { Time } from '../../ui/Time.js';

const SHOWN = 100_000;
const save = ({ id }: Dump) => download('downloadDump', { params: { id } }, `les-dump-${id}.json`);

function DumpDialog({ dump }: { dump: Dump }) {
  const contents = useDumpContents(dump.id);
  const footer = (
    <Button icon={Download} run={() => save(dump)}>
      Download all {formatBytes(dump.bytes)}
    </Button>
  );
  return (
    <Dialog wide title={`Dump of ${formatLocal(dump.createdAt)}`} footer={footer}>
      <Loaded from={contents}>
        {(json) => (
          <pre className="code" tabIndex={0}>
            {cut(JSON.stringify(json, null, 2), SHOWN)}
          </pre>
        )}
      </Loaded>
    </Dialog>
  );
}

const COLUMNS: Column<Dump>[] = [
  { title: 'Dump', width: 10, grows: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
  { title: 'Size', width: 5, drop: 1, numeric: true, cell: ({ bytes }) => formatBytes(bytes) },
  {
    title: 'Actions',
    head: null,
    width: 7,
    cell: (dump) => (
      <div className="row end">
        <Button variant="ghost" compact onClick={() => openDialog(<DumpDialog dump={dump} />)}>
          View
        </Button>
        <Button variant="ghost" compact icon={Download} label="Download" run={() => save(dump)} />
      </div>
    ),
  },
];

async function requestDump(): Promise<string> {
  await act('requestDump', {});
  return 'A Dump message is on the status queue.';
}

export function Dumps() {
  const dump = (
    <Button compact icon={Camera} needs="requestDump" run={requestDump}>
      Dump
    </Button>
  );
  return (
    <Card title="Dumps" note="snapshots of everything that Les knows" actions={dump}>
      <PagedTable
        label="Dumps"
        list={useDumps()}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        empty={<p className="card-body muted">No dump has been saved.</p>}
      />
    </Card>
  );
}
