import { matchesPattern, readPattern } from '#base';

/** Null switches a setting off. */
export interface QueueSettings {
  /** How many messages may wait. */
  maxLength: number | null;
  whenFull: 'wait' | 'refuse';
  tries: number;
  /** How long a message waits after its handler has first thrown. */
  retryAfterMs: number | null;
  expireAfterMs: number | null;
  highWater: number | null;
  lowWater: number | null;
  /** The most messages that one ETL process holds at a time. */
  prefetch: number | null;
}

export interface SettingsRule {
  /** A queue's name, in which `*` stands for any text and `?` for any character. */
  pattern: string;
  settings: Partial<QueueSettings>;
}

const DEFAULTS = {
  maxLength: null,
  whenFull: 'wait',
  tries: 3,
  retryAfterMs: 2000,
  expireAfterMs: null,
  prefetch: null,
} as const;

/** One disk often puts tens of thousands of files in a queue, and that is no cause for alarm. */
const DEFAULT_HIGH_WATER = 100_000;

const MAX_RETRY_WAIT_MS = 5 * 60_000;

/** Each wait is four times the last, up to five minutes or the first wait if that is longer. */
export function retryWaitMs(firstMs: number, failures: number): number {
  return Math.min(firstMs * 4 ** (failures - 1), Math.max(firstMs, MAX_RETRY_WAIT_MS));
}

export function matchesQueue(pattern: string, queue: string): boolean {
  return matchesPattern(readPattern(pattern, '*', '?'), queue);
}

/** The rules that match a queue, weakest first: its own name, or else the longest pattern, wins. */
export function rulesFor(rules: SettingsRule[], queue: string): SettingsRule[] {
  const strength = ({ pattern }: SettingsRule): number =>
    pattern === queue ? Number.MAX_SAFE_INTEGER : pattern.replace(/[*?]/g, '').length;
  return rules
    .filter(({ pattern }) => matchesQueue(pattern, queue))
    .sort((a, b) => strength(a) - strength(b) || (a.pattern < b.pattern ? -1 : 1));
}

/**
 * Each setting comes from the strongest rule that gives it. A queue that carries no `work` takes only
 * water marks, so that a wildcard can never refuse a status message or expire a maintenance task.
 */
export function settingsFor(rules: SettingsRule[], queue: string, work: boolean): QueueSettings {
  const given: Partial<QueueSettings> = {};
  for (const { settings } of rulesFor(rules, queue)) Object.assign(given, settings);
  const merged = { ...DEFAULTS, ...(work && given) };
  const { highWater = Math.min(merged.maxLength ?? Infinity, DEFAULT_HIGH_WATER), lowWater } =
    given;
  if (highWater === null) return { ...merged, highWater, lowWater: null };
  // The marks may come from different rules, and the low one must not end up above the high one.
  const fits = lowWater && lowWater <= highWater;
  return { ...merged, highWater, lowWater: fits ? lowWater : Math.ceil(highWater / 2) };
}
