import { formatCount, formatRate } from '../../format/numbers.js';
import { formatEstimate } from '../../format/time.js';
import { useQueues } from '../../queries/queues.js';

/** An ETL's backlog, rate and time to drain. With no backlog to show, `rate` is that of its processes. */
export function Backlog({ queue: name, rate }: { queue?: string; rate: number }) {
  const queue = useQueues().data?.find((measured) => measured.name === name);
  if (queue?.unreadable)
    return <span className="etl-backlog clip muted small">queue unreadable</span>;
  const backlog = queue ? queue.waiting + queue.inFlight : 0;
  if (!queue || backlog === 0)
    return rate > 0 && <span className="etl-rate muted small figure">{formatRate(rate)}</span>;
  const { estimated, workRate, drainSeconds } = queue;
  return (
    <span className="etl-backlog clip muted small figure">
      {estimated && '≈ '}
      {formatCount(backlog)} to do
      <span>
        {' '}
        · {formatRate(workRate)} ·{' '}
        {drainSeconds === null
          ? 'time to drain unknown'
          : `drains in ${formatEstimate(drainSeconds)}`}
      </span>
    </span>
  );
}
