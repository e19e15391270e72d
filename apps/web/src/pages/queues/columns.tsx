import { CirclePause, TriangleAlert } from 'lucide-react';
import { formatBytes } from '#base';
import type { Queue } from '#contract';
import { formatCount, formatRate } from '../../format/numbers.js';
import { formatDuration } from '../../format/time.js';
import { Badge } from '../../ui/Badge.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { QueueLink } from './controls/QueueLink.js';

export function QueueBadges({ queue }: { queue: Queue }) {
  const unserved =
    queue.role !== 'status' &&
    !queue.unreadable &&
    queue.waiting > 0 &&
    queue.consumers + queue.inFlight === 0 &&
    queue.outRate === 0;
  return (
    <>
      {queue.role === 'status' && <Badge>Status queue</Badge>}
      {queue.excluded && <Badge>No part of loads</Badge>}
      {queue.unreadable && (
        <Badge tone="bad" icon={TriangleAlert}>
          Unreadable
        </Badge>
      )}
      {queue.paused && (
        <Badge tone="warning" icon={CirclePause}>
          Paused
        </Badge>
      )}
      {queue.highWater !== null && queue.waiting >= queue.highWater && (
        <Badge tone="warning" icon={TriangleAlert}>
          {queue.waiting >= (queue.maxLength ?? Infinity) ? 'Full' : 'Congested'}
        </Badge>
      )}
      {unserved && (
        <Badge tone="warning" icon={TriangleAlert}>
          No consumer
        </Badge>
      )}
    </>
  );
}

export function depth(queue: Queue, figure: 'waiting' | 'inFlight'): string {
  if (queue.unreadable) return 'unknown';
  return (queue.estimated ? '≈ ' : '') + formatCount(queue[figure]);
}

export function oldest({ waiting, oldestSeconds, unreadable }: Queue): string {
  if (waiting === 0 && !unreadable) return 'none';
  return oldestSeconds === null ? 'unknown' : formatDuration(oldestSeconds * 1000);
}

function numeric(
  title: string,
  sort: keyof Queue,
  text: (queue: Queue) => string,
  drop?: number,
): Column<Queue> {
  return {
    title,
    sort,
    drop,
    width: 6.5,
    numeric: true,
    value: (queue) => Number(queue[sort]),
    cell: (queue) => <span className={queue[sort] ? undefined : 'muted'}>{text(queue)}</span>,
  };
}

export const COLUMNS: Column<Queue>[] = [
  {
    title: 'Queue',
    width: 12,
    grows: true,
    sort: 'name',
    value: ({ name }) => name,
    cell: (queue) => (
      <div className="row">
        <QueueLink queue={queue.name} />
        <QueueBadges queue={queue} />
      </div>
    ),
  },
  numeric('Waiting', 'waiting', (queue) => depth(queue, 'waiting')),
  numeric('In flight', 'inFlight', (queue) => depth(queue, 'inFlight'), 1),
  {
    ...numeric('Oldest', 'oldestSeconds', oldest, 2),
    width: 7,
    value: ({ oldestSeconds }) => oldestSeconds,
  },
  numeric('In', 'inRate', ({ inRate }) => formatRate(inRate), 3),
  numeric('Out', 'outRate', ({ outRate }) => formatRate(outRate), 3),
  numeric('Consumers', 'consumers', ({ consumers }) => formatCount(consumers), 2),
  {
    title: 'Water marks',
    width: 10,
    drop: 5,
    numeric: true,
    cell: ({ lowWater, highWater }) => (
      <span className="muted">
        {highWater === null ? 'none' : `${formatCount(lowWater ?? 0)} / ${formatCount(highWater)}`}
      </span>
    ),
  },
  exported('Low-water mark', ({ lowWater }) => lowWater),
  exported('High-water mark', ({ highWater }) => highWater),
  numeric('On disk', 'bytes', ({ bytes }) => formatBytes(bytes), 4),
  exported('Estimated', ({ estimated }) => String(estimated)),
  exported('Unreadable', ({ unreadable }) => unreadable?.reason ?? null),
  exported('Paused', ({ paused }) => String(paused)),
  exported('Measured', ({ measuredAt }) => measuredAt),
];
