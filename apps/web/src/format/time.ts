const STEPS = [
  ['d', 86_400],
  ['h', 3600],
  ['min', 60],
  ['s', 1],
] as const;

/** The largest units of a span, such as `2 h 5 min`. */
export function formatDuration(ms: number, units: 1 | 2 = 2): string {
  let left = Math.max(0, Math.floor(ms / 1000));
  const first = STEPS.findIndex(([, seconds]) => left >= seconds);
  if (first < 0) return '0 s';
  return STEPS.slice(first, first + units)
    .flatMap(([unit, seconds]) => {
      const count = Math.floor(left / seconds);
      left -= count * seconds;
      return count > 0 ? [`${count} ${unit}`] : [];
    })
    .join(' ');
}

/** A measured span, which may be shorter than a second. */
export function formatElapsed(ms: number): string {
  return ms < 1000 ? `${Math.max(0, Math.round(ms))} ms` : formatDuration(ms);
}

/** An estimate, with no more precision than it has. */
export function formatEstimate(seconds: number): string {
  const step = seconds < 60 ? 1 : seconds < 300 ? 10 : 60;
  return formatDuration(Math.max(1, Math.round(seconds / step)) * step * 1000);
}

export function formatAge(ms: number): string {
  return ms < 1000 ? 'just now' : `${formatDuration(ms, 1)} ago`;
}

const local = (options: Intl.DateTimeFormatOptions) => {
  const format = new Intl.DateTimeFormat(undefined, options);
  return (at: string | number): string => format.format(new Date(at));
};

export const formatLocal = local({ dateStyle: 'medium', timeStyle: 'medium' });
export const formatSecond = local({ timeStyle: 'medium' });
export const formatMinute = local({ timeStyle: 'short' });
export const formatDay = local({ month: 'short', day: 'numeric' });

/** A time from the address or from a field, which may hold anything. One with no zone is local. */
export function readInstant(text: string): string | undefined {
  const at = /^[1-8]\d{3}-\d\d-\d\d/.test(text) ? Date.parse(text) : NaN;
  return Number.isNaN(at) ? undefined : new Date(at).toISOString();
}

export function formatUtc(at: string | number): string {
  return new Date(at).toISOString().replace(/T(.{8}).*/, ' $1 UTC');
}
