import { CirclePause, TriangleAlert } from 'lucide-react';
import { Link } from 'react-router';
import type { Queue } from '#contract';
import { formatBytes, formatCount, formatRate } from '../../format/numbers.js';
import { Badge } from '../../kit/Badge.js';
import { exported, type Column } from '../../kit/table/columns.js';
import { withQuery } from '../../kit/url-state.js';

export function QueueBadges({ queue }: { queue: Queue }) {
  const unserved =
    queue.role !== 'status' &&
    queue.waiting > 0 &&
    queue.consumers + queue.inFlight === 0 &&
    queue.outRate === 0;
  return (
    <>
      {queue.role === 'status' && <Badge>Status queue</Badge>}
      {queue.paused && (
        <Badge tone="warning" icon={CirclePause}>
          Paused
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
  return (queue.estimated ? '≈ ' : '') + formatCount(queue[figure]);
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
        <Link className="link name clip" to={withQuery('/queues', { queue: queue.name })}>
          {queue.name}
        </Link>
        <QueueBadges queue={queue} />
      </div>
    ),
  },
  numeric('Waiting', 'waiting', (queue) => depth(queue, 'waiting')),
  numeric('In flight', 'inFlight', (queue) => depth(queue, 'inFlight'), 1),
  numeric('In', 'inRate', ({ inRate }) => formatRate(inRate), 3),
  numeric('Out', 'outRate', ({ outRate }) => formatRate(outRate), 3),
  numeric('Consumers', 'consumers', ({ consumers }) => formatCount(consumers), 2),
  numeric('On disk', 'bytes', ({ bytes }) => formatBytes(bytes), 4),
  exported('Estimated', ({ estimated }) => String(estimated)),
  exported('Paused', ({ paused }) => String(paused)),
  exported('Measured', ({ measuredAt }) => measuredAt),
];
