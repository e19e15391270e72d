const whole = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const tenths = new Intl.NumberFormat('en-US', { maximumFractionDigits: 1 });
const short = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 1 });

/** Every digit, also of a decimal string that a number could not hold. */
export function formatCount(value: number | string | bigint): string {
  return whole.format(typeof value === 'string' ? BigInt(value) : value);
}

/** For an axis or a badge, where there is no room for every digit. */
export function formatCompact(value: number): string {
  return value >= 1e15 ? value.toExponential(1) : short.format(value);
}

export function formatRate(perSecond: number): string {
  if (perSecond > 0 && perSecond < 0.1) return '<0.1/s';
  return `${(perSecond < 10 ? tenths : whole).format(perSecond)}/s`;
}

/** Rounded down, so that 99.9 never reads as finished. */
export function formatPercent(percent: number): string {
  return `${Math.floor(percent)}%`;
}
