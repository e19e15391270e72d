import { ChartLine } from 'lucide-react';
import { lazy, Suspense } from 'react';
import { Empty } from '../../ui/States.js';
import './chart.css';
import type { ChartData } from './series.js';

const Plot = lazy(() => import('./Plot.js'));

export function Chart({ label, data }: { label: string; data: ChartData }) {
  if (data.points.length < 2) {
    return (
      <div className="chart">
        <Empty icon={ChartLine} title="Too little to draw">
          A line needs two measurements in this span of time.
        </Empty>
      </div>
    );
  }
  return (
    <figure className="chart" aria-label={label}>
      <div className="chart-plot">
        <div>
          <Suspense>
            <Plot label={label} data={data} />
          </Suspense>
        </div>
      </div>
      <figcaption className="chart-legend muted small">
        {data.series.map(({ name, color }, index) => (
          <span key={index} className="row">
            <span className="swatch" style={{ background: color }} />
            <span className="clip">{name}</span>
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
