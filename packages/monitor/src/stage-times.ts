/** How long linear stages took on earlier loads, which is all that can be known before one begins. */
import type { StepContext } from './outcome.js';
import type { Media, State } from './state.js';

const LOADS_KEPT = 10;
/** A much smaller load is mostly the fixed cost of starting, and says little about this one. */
const LEAST_SHARE = 0.1;

export function beginStage({ clock }: State, media: Media): void {
  media.stageBegan = { clock, messages: Number(media.received) };
}

/** Call it as a quiet media moves on. A later pass redoes only a part, so it is left out. */
export function endStage(context: StepContext, media: Media): void {
  const { state } = context;
  const { stageBegan, quiet, linearStage, pass } = media;
  media.stageBegan = undefined;
  if (!stageBegan?.messages || !quiet || pass > 1 || linearStage === 0) return;
  const took = { ms: Math.max(quiet.clock - stageBegan.clock, 0), messages: stageBegan.messages };
  const kept = [...(state.stageTimes?.[linearStage] ?? []), took].slice(-LOADS_KEPT);
  state.stageTimes = { ...state.stageTimes, [linearStage]: kept };
  context.effects.push({ type: 'stage-timed' });
}

/** For a load with so many messages before the stage. Undefined if no earlier load was of a like size. */
export function expectedSeconds(state: State, stage: number, messages: number): number | undefined {
  const earlier = state.stageTimes?.[stage] ?? [];
  const sum = (field: 'ms' | 'messages'): number =>
    earlier.reduce((total, took) => total + took[field], 0);
  if (earlier.length === 0 || sum('messages') < messages * LEAST_SHARE) return undefined;
  return (sum('ms') / 1000 / sum('messages')) * messages;
}
