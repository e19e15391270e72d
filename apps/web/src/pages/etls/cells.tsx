import type { EtlProcess } from '#contract';
import { formatDuration, formatUtc } from '../../format/time.js';
import { useNow } from '../../state/clock.js';
import { STATES } from '../../ui/Badge.js';
import { Meter } from '../../ui/Meter.js';

/** The time that a busy process has left in which to be heard from. */
export function Countdown({ process: { timesOutAt, timeoutMs } }: { process: EtlProcess }) {
  const now = useNow();
  if (timesOutAt === null) return <span className="muted">–</span>;
  const left = Math.min(timeoutMs, Date.parse(timesOutAt) - now);
  const share = left / timeoutMs;
  return (
    <div className="row">
      <Meter
        percent={share * 100}
        tone={share < 0.15 ? 'bad' : share < 0.4 ? 'warning' : 'quiet'}
        label="Time left before a timeout"
      />
      <span className="figure countdown" role="timer" title={formatUtc(timesOutAt)}>
        {left > 0 ? formatDuration(left) : 'due'}
      </span>
    </div>
  );
}

const WINDOW_MS = 5 * 60_000;

/** The states of the last five minutes, from left to right. */
export function HistoryStrip({ history }: { history: EtlProcess['history'] }) {
  const now = useNow();
  const place = (at?: string) =>
    at ? Math.min(100, Math.max(0, 100 - ((now - Date.parse(at)) / WINDOW_MS) * 100)) : 100;
  const spans = history
    .map(({ at, state }, index) => ({ state, from: place(at), to: place(history[index + 1]?.at) }))
    .filter(({ to }) => to > 0);
  const story = spans
    .slice(-6)
    .map(({ state }) => STATES[state].label.toLowerCase())
    .join(', then ');
  return (
    <span className="strip" role="img" aria-label={story || 'no history'} title={story}>
      {spans.map(({ state, from, to }, index) => (
        <span
          key={index}
          data-tone={STATES[state].tone}
          style={{ right: `${100 - to}%`, width: `${to - from}%` }}
        />
      ))}
    </span>
  );
}
