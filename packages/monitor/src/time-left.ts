import { linearStagesLeft, quietNeededMs } from './completion.js';
import type { LoadFacts } from './diagnosis.js';
import { addSample, estimate, withoutWait } from './estimate.js';
import { openMessages, queuedInAll } from './media.js';
import { expectedSeconds } from './stage-times.js';
import type { Estimate } from './state.js';

/** Early in a stage, what earlier loads took is a better guide than its own first steps. */
const TRUSTED_FRACTION = 0.5;

/** What earlier loads say is left of the linear stage that is running, while that is anything. */
function leftOfStage({ state, media }: LoadFacts): number | undefined {
  const { stageBegan, linearStage } = media;
  const whole = stageBegan && expectedSeconds(state, linearStage, stageBegan.messages);
  const left = whole && whole - (state.clock - stageBegan.clock) / 1000;
  return left && left > 0 ? left : undefined;
}

/** Takes a sample, and gives the time to the end: the stages under way, those to come, and the quiet spells. */
export function timeLeft(facts: LoadFacts): Estimate {
  const { state, groups, media, backlogs } = facts;
  const working = (groups.working.get(media.id) ?? []).toSorted((a, b) => a.stage - b.stage);
  const { seen, left } = queuedInAll(media);
  const open = media.byQueues ? Math.round(left) : Number(openMessages(media));
  const sent = media.byQueues ? seen : Number(media.sent);
  const fraction = working[0]?.hold?.fraction ?? null;
  const sample = { clock: state.clock, sent, open, fraction };
  const isWaiting = working.length === 0 && open > 0;
  const before = isWaiting ? withoutWait(media.samples, sample) : media.samples;
  if (before !== media.samples) media.stageBegan = undefined;
  media.samples = addSample(before, sample);
  const measured = estimate(media.samples);

  // With balanced books, whatever still holds the load has told Les nothing about its size.
  const opaque = open <= 0 && (working.length > 0 || backlogs.length > 0);
  const blocked = media.state === 'stalled' || (media.quiet !== null && open > 0);
  let seconds = media.quiet ? 0 : measured.etaSeconds;
  const expected = media.quiet ? undefined : leftOfStage(facts);
  if (expected !== undefined) {
    const trust = seconds === null ? 0 : Math.min((fraction ?? 0) / TRUSTED_FRACTION, 1);
    seconds = trust * (seconds ?? 0) + (1 - trust) * expected;
  }
  if (seconds === null || (opaque && !media.quiet) || blocked)
    return { ...measured, etaSeconds: null };

  const messages = media.linearStage === 0 && fraction ? sent / fraction : sent;
  const later = linearStagesLeft(state, media).map((stage) =>
    expectedSeconds(state, stage, messages),
  );
  // There is a quiet spell before each linear stage, and one at the end.
  const spellMs = media.byQueues ? quietNeededMs(state, media) : state.settings.settleMs;
  const servedMs = media.quiet ? Math.min(state.clock - media.quiet.clock, spellMs) : 0;
  const total = later.reduce<number>(
    (sum, each) => sum + (each ?? 0),
    seconds + ((later.length + 1) * spellMs - servedMs) / 1000,
  );
  return {
    etaSeconds: Math.round(total * 10) / 10,
    etaIsPartial: later.includes(undefined),
    discovering: false,
    rate: measured.rate,
  };
}
