import type { Estimate, Sample } from './state.js';

const MAX_SAMPLES = 120;
const MIN_SPAN_MS = 1000;
const MIN_WINDOW_MS = 10_000;
const MAX_WINDOW_MS = 15 * 60_000;
/** A backlog that changes by less than this share of the work done is level, not falling or rising. */
const LEVEL = 0.1;

export const NO_ESTIMATE: Estimate = {
  etaSeconds: null,
  etaIsPartial: false,
  discovering: false,
  rate: 0,
};

/** Keeps the series bounded by thinning its older half. */
export function addSample(samples: Sample[], sample: Sample): Sample[] {
  const all = [...samples, sample];
  return all.length <= MAX_SAMPLES
    ? all
    : all.filter((_, index) => index % 2 === 0 || index > MAX_SAMPLES / 2);
}

/** Leaves out the time since the last sample, if nothing has happened in it. A wait says nothing of the pace. */
export function withoutWait(samples: Sample[], now: Sample): Sample[] {
  const last = samples.at(-1);
  if (last?.sent !== now.sent || last.open !== now.open || last.fraction !== now.fraction)
    return samples;
  return samples
    .slice(0, -1)
    .map((sample) => ({ ...sample, clock: sample.clock + now.clock - last.clock }));
}

/** Messages a second between two samples: finished, and net change of the backlog. */
function rates(from: Sample, to: Sample): { done: number; growth: number; seconds: number } {
  const seconds = (to.clock - from.clock) / 1000;
  const growth = (to.open - from.open) / seconds;
  return { seconds, growth, done: Math.max((to.sent - from.sent) / seconds - growth, 0) };
}

/**
 * Time left in the stages under way, from the later half of the load so far. A backlog is divided by the pace at which it has
 * fallen since its peak, which allows for work that makes more work. While one long message (a
 * folder) is still feeding the bus, it is that message's own progress that sets the end.
 */
export function estimate(samples: Sample[]): Estimate {
  const last = samples.at(-1)!;
  const span = Math.min(
    Math.max((last.clock - samples[0]!.clock) / 2, MIN_WINDOW_MS),
    MAX_WINDOW_MS,
  );
  const window = samples.filter(
    ({ clock }) => last.clock - clock <= span && last.clock - clock >= MIN_SPAN_MS,
  );
  if (window.length === 0) return NO_ESTIMATE;

  const recent = rates(
    window.findLast(({ clock }) => last.clock - clock >= 5000) ?? window[0]!,
    last,
  );
  const rate = Math.round(recent.done * 10) / 10;
  const known = (etaSeconds: number): Estimate => ({ ...NO_ESTIMATE, etaSeconds, rate });
  const unknown = { ...NO_ESTIMATE, discovering: last.sent > window[0]!.sent, rate };

  const earlier = window.find(
    ({ fraction }) => fraction !== null && fraction < (last.fraction ?? 0),
  );
  if (earlier && last.fraction !== null) {
    const { done, growth, seconds } = rates(earlier, last);
    if (growth > done * LEVEL) return unknown;
    const feeding = ((1 - last.fraction) * seconds) / (last.fraction - earlier.fraction!);
    return known(feeding + (done > 0 ? Math.max(last.open, 0) / done : 0));
  }

  if (last.open <= 0)
    return recent.done === 0 || recent.growth < -recent.done * LEVEL ? known(0) : unknown;
  const peak = window.reduce((highest, sample) => (sample.open > highest.open ? sample : highest));
  const { done, growth } = rates(peak, last);
  return -growth > done * LEVEL ? known(last.open / -growth) : unknown;
}
