import { useMemo } from 'react';
import type { QueueRange } from '#contract';
import { useQueueHistory } from '../../queries/queues.js';
import { Loaded } from '../../ui/States.js';
import { Chart } from './Chart.js';
import { queueChart, queuesChart } from './series.js';

/** Depth over time, of one queue or of all. */
export function DepthChart({ range, queue }: { range: QueueRange; queue?: string }) {
  const history = useQueueHistory(range, queue);
  const data = useMemo(
    () => history.data && (queue ? queueChart : queuesChart)(history.data),
    [history.data, queue],
  );
  const label = queue ? `Depth of ${queue}` : 'Messages waiting in each queue';
  return (
    <div className="chart-room">
      <Loaded from={history}>{() => data && <Chart label={label} data={data} />}</Loaded>
    </div>
  );
}
