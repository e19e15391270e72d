import { notProcessed, type Media } from '#contract';
import { MediaLink } from '../../domain/media/MediaLink.js';
import { Progress } from '../../domain/media/Progress.js';
import { MediaState } from '../../domain/media/Verdict.js';
import { isFinished, timeLeftText } from '../../domain/media/outcome.js';
import { formatCount, formatPercent } from '../../format/numbers.js';
import { Age } from '../../ui/Time.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { SIZE_COLUMNS } from './size-columns.js';

function Name({ media }: { media: Media }) {
  const below = (media.state === 'stalled' && media.diagnosis?.text) || media.path || media.id;
  return (
    <>
      <span className="clip">
        <MediaLink strong id={media.id} name={media.name} />
      </span>
      <span className="clip small muted" title={below}>
        {below}
      </span>
    </>
  );
}

export const COLUMNS: Column<Media>[] = [
  {
    title: 'Name',
    width: 9,
    grows: true,
    sort: 'name',
    value: (media) => media.name,
    cell: (media) => <Name media={media} />,
  },
  exported('Id', (media) => media.id),
  exported('Path', (media) => media.path),
  {
    title: 'State',
    width: 11.5,
    sort: 'state',
    value: (media) => media.state,
    cell: (media) => (
      <div className="row wraps media-state">
        <MediaState media={media} />
        {!isFinished(media) && (
          <span className="phone-only figure">{formatPercent(media.percent)}</span>
        )}
      </div>
    ),
  },
  {
    title: 'Progress',
    width: 9,
    drop: 1,
    sort: 'percent',
    value: (media) => media.percent,
    cell: (media) => <Progress media={media} />,
  },
  ...SIZE_COLUMNS,
  {
    title: 'Received',
    width: 6.5,
    drop: 6,
    numeric: true,
    value: (media) => media.received,
    cell: (media) => (media.queued ? '–' : formatCount(media.received)),
  },
  {
    title: 'Sent',
    width: 6.5,
    drop: 3,
    numeric: true,
    sort: 'sent',
    value: (media) => media.sent,
    cell: (media) => (media.queued ? '–' : formatCount(media.sent)),
  },
  {
    title: 'Errors',
    width: 5,
    drop: 2.7,
    numeric: true,
    sort: 'errors',
    value: notProcessed,
    cell: (media) =>
      notProcessed(media) > 0 ? formatCount(notProcessed(media)) : <span className="muted">–</span>,
  },
  {
    title: 'Time',
    width: 9.25,
    drop: 2,
    numeric: true,
    sort: 'duration',
    cell: (media) => <span className="muted">{timeLeftText(media)}</span>,
  },
  {
    title: 'Started',
    width: 6.25,
    drop: 7,
    numeric: true,
    sort: 'started',
    value: (media) => media.startedAt,
    cell: (media) => (
      <span className="muted">
        <Age at={media.startedAt} />
      </span>
    ),
  },
  {
    title: 'Finished',
    width: 6.25,
    drop: 2,
    numeric: true,
    sort: 'finished',
    value: (media) => media.finishedAt,
    cell: ({ finishedAt }) => (
      <span className="muted">{finishedAt ? <Age at={finishedAt} /> : '–'}</span>
    ),
  },
  exported('Paused', (media) => (media.paused ? 'yes' : 'no')),
  exported('Stage', (media) => media.stage),
  exported('Priority', (media) => media.priority),
  exported('Diagnosis', (media) => media.diagnosis?.text ?? null),
  exported('Grounds', (media) => media.proof?.basis ?? null),
];
