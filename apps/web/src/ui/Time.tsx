import { formatAge, formatDuration, formatLocal, formatUtc } from '../format/time.js';
import { useNow } from '../state/clock.js';

/** Local time, with UTC on hover. */
export function Time({ at, format = formatLocal }: { at: string; format?: typeof formatLocal }) {
  return (
    <time dateTime={at} title={formatUtc(at)}>
      {format(at)}
    </time>
  );
}

export function Age({ at }: { at: string }) {
  return (
    <time dateTime={at} title={`${formatLocal(at)}\n${formatUtc(at)}`}>
      {formatAge(useNow() - Date.parse(at))}
    </time>
  );
}

/** How long something took, or has taken so far. */
export function Elapsed({ from, to }: { from: string; to?: string | null }) {
  const now = useNow();
  return (
    <span className="figure">{formatDuration((to ? Date.parse(to) : now) - Date.parse(from))}</span>
  );
}
