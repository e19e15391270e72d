const MS_FROM_1601_TO_1970 = 11_644_473_600_000n;
const TICKS_PER_MS = 10_000n;

/** A time as messages carry it: Windows FILETIME, in steps of 100 ns from 1601. */
export function toFileTime(time: Date | bigint): bigint {
  if (typeof time === 'bigint') return time;
  if (!(time.getUTCFullYear() >= 1601)) {
    throw new RangeError(`A message holds times from 1601 on, not ${time.toUTCString()}`);
  }
  return (BigInt(time.getTime()) + MS_FROM_1601_TO_1970) * TICKS_PER_MS;
}
