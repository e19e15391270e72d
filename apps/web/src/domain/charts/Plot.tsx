import {
  Area,
  AreaChart,
  CartesianGrid,
  ResponsiveContainer,
  Tooltip,
  XAxis,
  YAxis,
} from 'recharts';
import { formatCompact, formatCount } from '../../format/numbers.js';
import { formatDay, formatLocal, formatMinute, formatSecond } from '../../format/time.js';
import { timeTicks, valueTicks, type ChartData, type Point, type Series } from './series.js';

function Reading({ series, point }: { series: Series[]; point?: Point }) {
  if (!point) return null;
  return (
    <div className="chart-reading">
      <p className="muted">{formatLocal(point.at)}</p>
      {series.map(({ name, color }, index) => {
        const value = point.exact?.[index] ?? point.values[index] ?? null;
        return (
          <p key={index} className="row">
            <span className="swatch" style={{ background: color }} />
            <span className="grow clip">{name}</span>
            <strong className="figure">
              {value === null ? 'not measured' : formatCount(value)}
            </strong>
          </p>
        );
      })}
    </div>
  );
}

const AXIS = {
  axisLine: false,
  tickLine: false,
  tick: { fill: 'var(--muted)', fontSize: '0.6875rem' },
};

/** The only module that imports recharts, so that it is fetched only when a chart is shown. */
export default function Plot({ label, data }: { label: string; data: ChartData }) {
  const { series, points, from, to } = data;
  const { ticks, step } = timeTicks(from, to);
  const levels = valueTicks(points);
  const formatTick = step < 60_000 ? formatSecond : step < 86_400_000 ? formatMinute : formatDay;
  return (
    <ResponsiveContainer initialDimension={{ width: 320, height: 160 }}>
      <AreaChart
        data={points}
        margin={{ top: 8, right: 12, bottom: 0, left: 0 }}
        aria-label={label}
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis
          {...AXIS}
          dataKey="at"
          type="number"
          domain={[from, to]}
          allowDataOverflow
          ticks={ticks}
          tickFormatter={(at: number) => formatTick(at)}
          tickMargin={8}
          minTickGap={24}
        />
        <YAxis
          {...AXIS}
          width={52}
          ticks={levels}
          domain={[0, levels.at(-1)!]}
          tickFormatter={formatCompact}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: 'var(--line-strong)' }}
          content={({ payload }) => (
            <Reading series={series} point={payload[0]?.payload as Point} />
          )}
        />
        {series.map(({ name, color, filled }, index) => (
          <Area
            key={index}
            name={name}
            dataKey={`values.${index}`}
            stroke={color}
            strokeWidth={1.75}
            fill={color}
            fillOpacity={filled ? 0.08 : 0}
            activeDot={{ r: 3, strokeWidth: 0 }}
            isAnimationActive={false}
          />
        ))}
      </AreaChart>
    </ResponsiveContainer>
  );
}
