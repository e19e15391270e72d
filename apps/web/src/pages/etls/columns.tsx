import type { EtlProcess } from '#contract';
import { SkipButton } from '../../domain/etls/SkipButton.js';
import { MediaLink } from '../../domain/media/MediaLink.js';
import { formatCount, formatRate } from '../../format/numbers.js';
import { cut } from '../../format/text.js';
import { formatDuration } from '../../format/time.js';
import { StateBadge } from '../../ui/Badge.js';
import { Dialog } from '../../ui/Dialog.js';
import { Guid } from '../../ui/Guid.js';
import { LongText } from '../../ui/LongText.js';
import { Facts } from '../../ui/Stats.js';
import { Age, Time } from '../../ui/Time.js';
import { openDialog } from '../../ui/dialogs.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { Countdown, HistoryStrip } from './cells.js';

const WAYS_OF_COUNTING = {
  total: 'Running totals',
  delta: 'Increments',
  restart: 'Totals that start again',
  'from-new': 'Totals that start again at each New',
  lifetime: 'Totals over its whole life',
  none: 'None: it gives zeros or times',
};

/** Only the kit tells Les what a process holds. */
function skipButtonFor({ etlId, kit, state, queue }: EtlProcess, label?: string) {
  if (!kit || state !== 'busy' || queue === null) return null;
  return <SkipButton queue={queue} which={(held) => held.etlId === etlId} label={label} />;
}

export function showProcess(process: EtlProcess): void {
  openDialog(
    <Dialog
      title={`${process.name || 'ETL'}, process ${process.pid}`}
      footer={skipButtonFor(process)}
    >
      <Facts
        facts={{
          State: <StateBadge state={process.state} />,
          'ETL id': <Guid value={process.etlId} />,
          Host: process.host,
          Queue: process.queue,
          Stage: process.stage > 0 && process.stage,
          Media: process.mediaId && <MediaLink id={process.mediaId} name={process.mediaName} />,
          'In hand': process.subject && <LongText name="in-hand" text={process.subject} />,
          Sent: formatCount(process.sent),
          Received: formatCount(process.received),
          Counts: process.counts && WAYS_OF_COUNTING[process.counts],
          'Last reported':
            process.counts &&
            process.reported &&
            `${process.reported.sent} sent, ${process.reported.received} received`,
          'Last heard': <Time at={process.lastHeardAt} />,
          Timeout: formatDuration(process.timeoutMs),
          'If it times out': process.kit
            ? 'Les gives back what it holds.'
            : 'Its load stalls: it is not built on the kit, so Les cannot tell what it holds.',
        }}
      />
    </Dialog>,
  );
}

function CurrentWork({ process: { mediaId, mediaName, subject, state } }: { process: EtlProcess }) {
  if (state === 'idle' || state === 'gone') return <span className="muted">–</span>;
  return (
    <>
      <MediaLink id={mediaId} name={mediaName} />{' '}
      <span className="muted" title={cut(subject ?? '', 1000)}>
        {cut(subject ?? '', 300)}
      </span>
    </>
  );
}

export const COLUMNS: Column<EtlProcess>[] = [
  exported('ETL', ({ name }) => name),
  {
    title: 'Process',
    width: 5.25,
    value: ({ pid }) => pid,
    cell: (process) => (
      <button type="button" className="link process figure" onClick={() => showProcess(process)}>
        {process.pid}
      </button>
    ),
  },
  { title: 'Host', width: 7.5, drop: 7, value: ({ host }) => host },
  {
    title: 'State',
    width: 7,
    value: ({ state }) => state,
    cell: ({ state }) => <StateBadge state={state} />,
  },
  {
    title: 'In hand',
    width: 14,
    grows: true,
    drop: 2,
    value: ({ subject }) => subject,
    cell: (process) => <CurrentWork process={process} />,
  },
  exported('Media', ({ mediaName, mediaId }) => mediaName ?? mediaId),
  {
    title: 'Received',
    width: 6,
    drop: 6,
    numeric: true,
    value: ({ received }) => received,
    cell: ({ received }) => formatCount(received),
  },
  {
    title: 'Rate',
    width: 4.5,
    drop: 4,
    numeric: true,
    value: ({ rate }) => rate,
    cell: ({ rate }) => (rate > 0 ? formatRate(rate) : <span className="muted">–</span>),
  },
  {
    title: 'Last heard',
    width: 6.5,
    drop: 3,
    numeric: true,
    value: ({ lastHeardAt }) => lastHeardAt,
    cell: ({ lastHeardAt }) => <Age at={lastHeardAt} />,
  },
  {
    title: 'Times out in',
    width: 8.5,
    value: ({ timesOutAt }) => timesOutAt,
    cell: (process) => <Countdown process={process} />,
  },
  {
    title: 'Last 5 minutes',
    width: 8.5,
    drop: 5,
    cell: ({ history }) => <HistoryStrip history={history} />,
  },
  {
    title: 'Skip',
    width: 3.5,
    drop: 1,
    cell: (process) =>
      process.subject && skipButtonFor(process, `Skip the file that process ${process.pid} is on`),
  },
  exported('Sent', ({ sent }) => sent),
  exported('Stage', ({ stage }) => stage),
  exported('ETL id', ({ etlId }) => etlId),
];
