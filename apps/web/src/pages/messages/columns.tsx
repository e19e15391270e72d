import { TriangleAlert } from 'lucide-react';
import { MediaLink } from '../../domain/media/MediaLink.js';
import { MessageView } from '../../domain/messages/MessageView.js';
import { kindOf, summaryOf } from '../../domain/messages/summary.js';
import { formatSecond } from '../../format/time.js';
import { Badge } from '../../ui/Badge.js';
import { Callout } from '../../ui/Callout.js';
import { Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Guid } from '../../ui/Guid.js';
import { Facts } from '../../ui/Stats.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { Time } from '../../ui/Time.js';
import type { Shown } from './feed.js';

/** A file may come from any bus, so its media get no link. */
function mediaOf({ mediaId, mediaName, place }: Shown) {
  if (!mediaId) return null;
  return place ? <Guid value={mediaId} /> : <MediaLink id={mediaId} name={mediaName} />;
}

export function inspect(seen: Shown): void {
  const { at, queue, place, etl, message, row, bytes, problem } = seen;
  const facts = {
    Place: place,
    Seen: at && <Time at={at} />,
    Queue: queue,
    ETL: etl,
    Media: seen.mediaId && mediaOf(seen),
  };
  openDialog(
    <Dialog wide title={`Message: ${kindOf(message)}`}>
      {problem && <Callout tone="warning">{problem.replace(/\.?$/, '.')}</Callout>}
      <Facts facts={facts} />
      <MessageView message={message} row={row} bytes={bytes} />
    </Dialog>,
  );
}

const TIME: Column<Shown> = {
  title: 'Time',
  width: 7,
  drop: 1,
  value: ({ at }) => at,
  cell: ({ at }) => at && <Time at={at} format={formatSecond} />,
};

const QUEUE: Column<Shown> = { title: 'Queue', width: 8, drop: 3, value: ({ queue }) => queue };

const CONTENTS: Column<Shown>[] = [
  {
    title: 'Kind',
    width: 9.5,
    value: ({ message }) => kindOf(message),
    cell: (seen) => (
      <button type="button" className="link clip" onClick={() => inspect(seen)}>
        {kindOf(seen.message)}
      </button>
    ),
  },
  { title: 'ETL', width: 8, drop: 4, value: ({ etl }) => etl },
  {
    title: 'Media',
    width: 13,
    drop: 2,
    value: ({ mediaName, mediaId }) => mediaName ?? mediaId,
    cell: mediaOf,
  },
  {
    title: 'Says',
    width: 11,
    grows: true,
    value: ({ message, problem }) => problem ?? summaryOf(message),
    cell: ({ message, problem }) =>
      problem ? (
        <Badge tone="warning" icon={TriangleAlert} title={problem}>
          {problem}
        </Badge>
      ) : (
        <span className="figure">{summaryOf(message)}</span>
      ),
  },
  exported('Message', ({ message }) => JSON.stringify(message)),
];

export const LIVE_COLUMNS = [TIME, QUEUE, ...CONTENTS];

/** Only some formats have a time and a queue. */
export function fileColumns(rows: Shown[]): Column<Shown>[] {
  return [
    { title: 'Place', width: 7, drop: 1, value: ({ place }) => place ?? null },
    ...(rows.some(({ at }) => at) ? [{ ...TIME, drop: 5 }] : []),
    ...(rows.some(({ queue }) => queue) ? [QUEUE] : []),
    ...CONTENTS,
  ];
}
