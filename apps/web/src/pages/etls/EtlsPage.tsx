import { ChevronsDownUp, ChevronsUpDown, Cpu } from 'lucide-react';
import { useMemo } from 'react';
import type { EtlProcess } from '#contract';
import { countStates, groupByEtl, type EtlGroup } from '../../domain/etls/groups.js';
import { formatDuration } from '../../format/time.js';
import { processKey } from '../../live/merge.js';
import { useProcesses, useRegistry } from '../../queries/etls.js';
import { useStatus } from '../../queries/status.js';
import { STATES } from '../../ui/Badge.js';
import { Button } from '../../ui/Button.js';
import { Page } from '../../ui/Page.js';
import { SearchBox } from '../../ui/SearchBox.js';
import { Segments } from '../../ui/Segments.js';
import { Empty, Loaded, NoMatch } from '../../ui/States.js';
import type { Column } from '../../ui/table/columns.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { Table } from '../../ui/table/Table.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';
import { collapsedLength, firstProcesses } from './collapsed-groups.js';
import { COLUMNS, showProcess } from './columns.js';
import './etls.css';
import { GroupHeading } from './GroupHeading.js';

type Row = EtlProcess | EtlGroup;

const NO_FILTER = { search: '', state: '' };
const FILTERS = ['busy', 'idle', 'timed-out', 'gone'] as const;
/** In the address, `open` is this, or else each open group's name after a line break. */
const ALL = 'all';
const isGroup = (row: Row) => 'processes' in row;

function textOf({ name, pid, etlId, host, mediaName, mediaId, subject }: EtlProcess): string {
  return [name, pid, etlId, host, mediaName, mediaId, subject].join('\n').toLowerCase();
}

export default function EtlsPage() {
  const [url, change] = useUrlState({ ...NO_FILTER, open: '' });
  const state = oneOf(['', ...FILTERS], url.state);
  const search = url.search.trim().toLowerCase();
  const opened = url.open.split('\n').slice(1);
  const processes = useProcesses();
  const registry = useRegistry().data;
  const timeoutMs = useStatus((status) => status.etlTimeoutMs);
  const counts = countStates(processes.data ?? []);

  // A heading counts all the processes of its ETL, also those that the filter hides.
  const groups = useMemo(
    () => groupByEtl(processes.data ?? [], registry ?? []),
    [processes.data, registry],
  );
  const matches = (process: EtlProcess) =>
    (state ? process.state === state : process.state !== 'gone') &&
    (!search || textOf(process).includes(search));
  const matching = groups
    .map((group) => ({ ...group, processes: group.processes.filter(matches) }))
    .filter(
      ({ processes, registered, name }) =>
        processes.length > 0 || (registered && !state && name.toLowerCase().includes(search)),
    );
  const brief = collapsedLength(matching);
  const isOpen = ({ key }: EtlGroup) => url.open === ALL || opened.includes(key);
  const rows = matching.flatMap((group): Row[] => [
    group,
    ...(isOpen(group) ? group.processes : firstProcesses(group, brief)),
  ]);
  const foldable = matching.filter(
    (group) => firstProcesses(group, brief).length < group.processes.length,
  );

  function heading(row: Row) {
    if (!isGroup(row)) return null;
    const toggle = () => {
      const names = foldable
        .filter((group) => isOpen(group) !== (group === row))
        .map(({ key }) => key);
      change({ open: ['', ...names].join('\n') });
    };
    return (
      <GroupHeading
        group={row}
        open={isOpen(row)}
        toggle={foldable.includes(row) ? toggle : undefined}
      />
    );
  }

  return (
    <Page
      title="ETLs"
      about={`A busy process that is silent for ${formatDuration(timeoutMs)} is timed out. An idle one never is.`}
    >
      <div className="card fills">
        <div className="toolbar">
          <SearchBox
            label="Search by ETL, host, media or file"
            value={url.search}
            onChange={(search) => change({ search })}
          />
          <Segments
            label="State"
            value={state}
            onChange={(state) => change({ state })}
            options={[
              {
                value: '',
                label: 'Current',
                count: counts.busy + counts.idle + counts['timed-out'],
              },
              ...FILTERS.map((value) => ({
                value,
                label: STATES[value].label,
                count: counts[value],
              })),
            ]}
          />
          <span className="grow" />
          {foldable.length > 0 && (
            <Button
              variant="ghost"
              compact
              icon={url.open ? ChevronsDownUp : ChevronsUpDown}
              onClick={() => change({ open: url.open ? '' : ALL })}
            >
              {url.open ? 'Show fewer' : 'Show all'}
            </Button>
          )}
          <ExportButton
            name="etls"
            columns={COLUMNS}
            rows={() => matching.flatMap((group) => group.processes)}
          />
        </div>
        <Loaded from={processes}>
          {() => (
            <Table
              label="ETL processes"
              // A group's row is drawn by `heading`, so the columns only ever see processes.
              columns={COLUMNS as Column<Row>[]}
              rows={rows}
              rowKey={(row) => (isGroup(row) ? `group:${row.key}` : processKey(row))}
              rowHeight={2.25}
              heading={heading}
              view={url.open}
              onOpen={(row) => isGroup(row) || showProcess(row)}
              empty={
                state || search ? (
                  <NoMatch what="process" clear={() => change(NO_FILTER)} />
                ) : (
                  <Empty icon={Cpu} title="No ETL is running">
                    A process appears here with its first status message.
                  </Empty>
                )
              }
            />
          )}
        </Loaded>
      </div>
    </Page>
  );
}
