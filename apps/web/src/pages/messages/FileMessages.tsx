import { CircleAlert, FileX, X } from 'lucide-react';
import { useEffect, useMemo, useState } from 'react';
import type { Codec } from '#codec';
import { passes, type MessageFilter } from '#contract';
import { formatCount } from '../../format/numbers.js';
import { Button } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';
import { Empty, Loading, NoMatch } from '../../ui/States.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { Table } from '../../ui/table/Table.js';
import { fileColumns, inspect } from './columns.js';
import { Filters, useMessageFilter } from './Filters.js';
import { readFile, type ReadFile } from './read-file.js';

function Nothing({ read }: { read: ReadFile | undefined }) {
  const { clear } = useMessageFilter();
  if (!read) return <Loading />;
  if (read.rows.length > 0) return <NoMatch what="message" clear={clear} />;
  if (!read.stopped) return <Empty icon={FileX} title="This file holds no messages" />;
  return (
    <Empty icon={CircleAlert} tone="bad" title="This file cannot be read">
      {read.stopped}
    </Empty>
  );
}

export function FileMessages({
  codec,
  file,
  close,
}: {
  codec: Codec;
  file: File;
  close: () => void;
}) {
  const [last, setLast] = useState<ReadFile & { file: File }>();
  useEffect(() => {
    const reading = new AbortController();
    void readFile(codec, file, reading.signal).then(
      (result) => reading.signal.aborted || setLast({ ...result, file }),
    );
    return () => reading.abort();
  }, [codec, file]);
  const read = last?.file === file ? last : undefined;
  const view = JSON.stringify(useMessageFilter().filter);
  const columns = useMemo(() => fileColumns(read?.rows ?? []), [read]);
  const rows = useMemo(() => {
    const filter = JSON.parse(view) as MessageFilter;
    return read?.rows.filter((seen) => passes(filter, seen)) ?? [];
  }, [read, view]);

  return (
    <>
      <Callout
        tone={read?.stopped ? 'warning' : 'quiet'}
        actions={
          <Button compact icon={X} onClick={close}>
            Back to the live feed
          </Button>
        }
      >
        <strong className="wrap">{file.name}</strong> is decoded in this browser, and is sent
        nowhere.
        {read?.stopped && read.rows.length > 0 && ` Only its start is shown: ${read.stopped}.`}
      </Callout>
      <div className="card fills">
        <div className="toolbar">
          <Filters codec={codec} />
          <div className="row grow end message-tools">
            <span className="muted figure">
              {read && `${formatCount(rows.length)} of ${formatCount(read.rows.length)}`}
            </span>
            <ExportButton name="messages" columns={columns} rows={() => rows} />
          </div>
        </div>
        <Table
          label="Messages"
          columns={columns}
          rows={rows}
          rowKey={({ key }) => `${key}`}
          rowHeight={2}
          view={view}
          onOpen={inspect}
          empty={<Nothing read={read} />}
        />
      </div>
    </>
  );
}
