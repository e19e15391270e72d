import { formatAge, formatLocal, formatUtc } from '../format/time.js';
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
