import { plural } from '#base';
import type { QueueSettings } from '#contract';
import { formatCount } from '../../../format/numbers.js';
import { formatElapsed } from '../../../format/time.js';

const orNone = (
  value: number | null,
  name: string,
  format: (value: number) => string = formatCount,
): string => (value === null ? `no ${name}` : `${name} ${format(value)}`);

/** Such as `maximum length 5,000 · 3 tries`. */
export function inWords(settings: Partial<QueueSettings>): string {
  const { maxLength, whenFull, tries, expireAfterMs, highWater, lowWater, prefetch } = settings;
  const parts = [
    maxLength !== undefined && orNone(maxLength, 'maximum length'),
    whenFull &&
      maxLength !== null &&
      `senders ${whenFull === 'wait' ? 'wait' : 'are refused'} when full`,
    tries && plural(tries, 'try', 'tries'),
    settings.retryAfterMs !== undefined &&
      orNone(settings.retryAfterMs, 'retry wait', (ms) => `${ms / 1000} s`),
    expireAfterMs !== undefined && orNone(expireAfterMs, 'expiry', formatElapsed),
    highWater !== undefined && orNone(highWater, 'high-water mark'),
    lowWater && `low-water mark ${formatCount(lowWater)}`,
    prefetch && `prefetch ${formatCount(prefetch)}`,
  ];
  return parts.filter(Boolean).join(' · ');
}
