import {
  Activity,
  Ban,
  CircleAlert,
  CircleCheck,
  CircleDashed,
  Hand,
  Hourglass,
  Wrench,
} from 'lucide-react';
import type { MaintenanceRun, RunState } from '#contract';
import { act } from '../../api/act.js';
import { TASKS } from '../../domain/maintenance/tasks.js';
import { mediaName } from '../../domain/media/MediaLink.js';
import { spanBetween } from '../../domain/media/outcome.js';
import { formatPercent } from '../../format/numbers.js';
import { useRuns } from '../../queries/maintenance.js';
import { Badge, type StateLook } from '../../ui/Badge.js';
import { Button } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Meter } from '../../ui/Meter.js';
import { Empty } from '../../ui/States.js';
import { Facts } from '../../ui/Stats.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { Age, Time } from '../../ui/Time.js';

const LOOKS: Record<RunState, StateLook & { meaning?: string }> = {
  planned: {
    tone: 'quiet',
    icon: CircleDashed,
    label: 'Planned',
    meaning: 'Starts when the step before it is done.',
  },
  queued: {
    tone: 'warning',
    icon: Hourglass,
    label: 'Waiting',
    meaning: 'No ETL has taken the message yet.',
  },
  taken: {
    tone: 'quiet',
    icon: Hand,
    label: 'Taken',
    meaning: 'Taken by an ETL that does not say how it went.',
  },
  running: { tone: 'active', icon: Activity, label: 'Running' },
  done: { tone: 'good', icon: CircleCheck, label: 'Done' },
  failed: { tone: 'bad', icon: CircleAlert, label: 'Failed' },
  cancelled: { tone: 'quiet', icon: Ban, label: 'Cancelled' },
};

const detailOf = (run: MaintenanceRun) => run.detail ?? LOOKS[run.state].meaning ?? null;
const targetOf = (run: MaintenanceRun) =>
  run.mediaId
    ? mediaName(run.mediaId, run.mediaName)
    : (run.investigationName ?? run.investigationId);

function State({ run }: { run: MaintenanceRun }) {
  const { tone, icon, label } = LOOKS[run.state];
  return (
    <Badge tone={tone} icon={icon}>
      {label}
    </Badge>
  );
}

function showRun(run: MaintenanceRun): void {
  openDialog(
    <Dialog title={TASKS[run.task].title}>
      <Facts
        facts={{
          State: <State run={run} />,
          Detail: detailOf(run),
          Target: targetOf(run),
          File: run.path,
          'Part of': run.reclaimId && TASKS['reclaim-space'].title,
          'Asked by': run.requestedBy,
          Asked: <Time at={run.createdAt} />,
          Took: spanBetween(run.startedAt, run.finishedAt),
        }}
      />
    </Dialog>,
  );
}

function Detail({ run }: { run: MaintenanceRun }) {
  const detail = detailOf(run);
  return (
    <div className="row">
      {run.state === 'running' && run.percent !== null && (
        <span className="row run-progress">
          <Meter
            percent={run.percent}
            tone="active"
            label={`Progress of ${TASKS[run.task].title}`}
          />
          <span className="figure">{formatPercent(run.percent)}</span>
        </span>
      )}
      <span className="clip muted" title={detail ?? undefined}>
        {detail}
      </span>
    </div>
  );
}

function Cancel({ run }: { run: MaintenanceRun }) {
  if (run.state !== 'planned' && run.state !== 'queued') return null;
  async function cancel(): Promise<string> {
    await act('cancelMaintenanceRun', { params: { id: run.id } });
    return `${TASKS[run.task].title} is cancelled.`;
  }
  return (
    <Button compact needs="cancelMaintenanceRun" run={cancel}>
      Cancel
    </Button>
  );
}

const COLUMNS: Column<MaintenanceRun>[] = [
  {
    title: 'Task',
    width: 10.5,
    value: ({ task }) => task,
    cell: (run) => (
      <button type="button" className="link name" onClick={() => showRun(run)}>
        {TASKS[run.task].title}
      </button>
    ),
  },
  { title: 'State', width: 7, value: ({ state }) => state, cell: (run) => <State run={run} /> },
  { title: 'Target', width: 10, drop: 2, value: targetOf },
  {
    title: 'Detail',
    width: 14,
    grows: true,
    drop: 1,
    value: detailOf,
    cell: (run) => <Detail run={run} />,
  },
  { title: 'By', width: 7.5, drop: 4, value: ({ requestedBy }) => requestedBy },
  {
    title: 'Asked',
    width: 6.5,
    drop: 3,
    numeric: true,
    value: ({ createdAt }) => createdAt,
    cell: ({ createdAt }) => <Age at={createdAt} />,
  },
  exported('Finished', ({ finishedAt }) => finishedAt),
  { title: 'Actions', head: null, width: 5.25, cell: (run) => <Cancel run={run} /> },
];

export function Runs() {
  const list = useRuns();
  return (
    <Card
      title="Runs"
      note="newest first"
      actions={<ExportButton name="maintenance-runs" columns={COLUMNS} rows={list.all} />}
    >
      <PagedTable
        label="Maintenance runs"
        list={list}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        onOpen={showRun}
        empty={
          <Empty icon={Wrench} title="No task has been run">
            Each shows here from the moment that its message is on the bus.
          </Empty>
        }
      />
    </Card>
  );
}
