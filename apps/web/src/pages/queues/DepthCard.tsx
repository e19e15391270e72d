import { DepthChart } from '../../domain/charts/DepthChart.js';
import { Card } from '../../ui/Card.js';
import { Segments } from '../../ui/Segments.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';

const RANGES = [
  { value: '1m', label: '1 min' },
  { value: '15m', label: '15 min' },
  { value: '1h', label: 'Hour' },
  { value: '24h', label: 'Day' },
  { value: '7d', label: 'Week' },
] as const;

export function DepthCard({ queue }: { queue?: string }) {
  const [url, change] = useUrlState({ range: '15m' });
  const range = oneOf(['15m', ...RANGES.map(({ value }) => value)], url.range);
  const ranges = (
    <Segments
      label="Span of time"
      options={RANGES}
      value={range}
      onChange={(range) => change({ range })}
    />
  );
  return (
    <Card title="Depth" note={!queue && 'messages waiting'} actions={ranges}>
      <DepthChart range={range} queue={queue} />
    </Card>
  );
}
