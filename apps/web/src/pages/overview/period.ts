import { readInstant } from '../../format/time.js';

const HOUR_MS = 3_600_000;

export const PERIODS = [
  { value: '12h', label: '12 hours', ms: 12 * HOUR_MS },
  { value: '24h', label: '24 hours', ms: 24 * HOUR_MS },
  { value: '3d', label: '3 days', ms: 72 * HOUR_MS },
  { value: '7d', label: '7 days', ms: 168 * HOUR_MS },
];
export const USUAL_PERIOD = PERIODS[1]!;

/** The start of a period that the address names by its length or by an instant, and that length. */
export function readPeriod(
  given: string,
  now: number,
): { since: string; period?: (typeof PERIODS)[number] } {
  const instant = readInstant(given);
  if (instant) return { since: instant };
  const period = PERIODS.find(({ value }) => value === given) ?? USUAL_PERIOD;
  // On a whole minute, or each second would ask a new question.
  return { since: new Date(Math.floor(now / 60_000) * 60_000 - period.ms).toISOString(), period };
}

/** As a `datetime-local` field shows an instant. */
export function asLocalField(at: string): string {
  const date = new Date(at);
  return new Date(+date - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}
