import { backlogsOf, bottleneckOf } from './backlog.js';
import { restsOnQueues, withoutCounts } from './books.js';
import { wayOf } from './counting.js';
import { reasonForStall, reasonForWait, type LoadFacts } from './diagnosis.js';
import { NO_ESTIMATE } from './estimate.js';
import { haltDiagnosis } from './halts.js';
import { endQuiet, isUnfinished, queuedInAll } from './media.js';
import { addToTimeline, type StepContext } from './outcome.js';
import type { ProcessGroups } from './process-groups.js';
import type { Diagnosis, Media, Process } from './state.js';
import { timeLeft } from './time-left.js';

/** How often figures in a diagnosis and the estimate are refreshed. A change of state never waits. */
const EXPLAIN_INTERVAL_MS = 1000;

function setStall(context: StepContext, media: Media, stall: Diagnosis | undefined): void {
  const { clock, settings } = context.state;
  if (stall && media.state === 'loading') {
    media.state = 'stalled';
    media.stalledClock = clock;
    addToTimeline(context, media.id, 'stalled', stall.text);
  } else if (!stall && media.state === 'stalled') {
    media.state = 'loading';
    media.stalledClock = null;
    // The pace before and during a stall is not the pace after it.
    media.samples = [];
    media.stageBegan = undefined;
    addToTimeline(context, media.id, 'resumed', 'The load is no longer stalled.');
  }
  const patience = settings.finishStalledAfterMs;
  if (media.stalledClock === null || patience === null || clock - media.stalledClock < patience)
    return;
  // Should this come to nothing, it is asked for again after the same wait.
  media.stalledClock = clock;
  context.effects.push({ type: 'give-up', mediaId: media.id });
}

/** A new leader needs a whole timeout to find a stall again. Until then only a sign of life ends it. */
function inheritedStall({ state, groups, media }: LoadFacts): Diagnosis | undefined {
  const { diagnosis } = media;
  if (media.state !== 'stalled' || media.revision > 0 || !diagnosis) return undefined;
  const served = groups.serving.get(diagnosis.queue ?? '')?.some(({ state }) => state === 'busy');
  const patience = 2 * state.settings.etlTimeoutMs + EXPLAIN_INTERVAL_MS;
  if (served || groups.working.has(media.id) || state.clock - media.touchedClock > patience)
    return undefined;
  return diagnosis;
}

/** An ETL that has yet to give its first count is no reason to stop showing the counts. */
function setByQueues(context: StepContext, media: Media): void {
  const { state } = context;
  const countsNothing = (process?: Process): boolean =>
    !process || process.state !== 'busy' || wayOf(state, process) === 'none';
  const byQueues =
    restsOnQueues(state, media) &&
    (media.sent === 0n
      ? queuedInAll(media).seen > 0
      : withoutCounts(state, media).some(countsNothing));
  if (byQueues === (media.byQueues ?? false)) return;
  Object.assign(media, { byQueues, samples: [] });
  context.media.add(media);
}

/** Decides which loads are stalled, and explains every unfinished one. */
export function review(context: StepContext, groups: ProcessGroups, caughtUp: boolean): void {
  const { state } = context;
  for (const media of state.media.values()) {
    if (!isUnfinished(media)) continue;
    if (media.quiet && groups.working.has(media.id)) endQuiet(context, media);
    const halt = haltDiagnosis(groups, media);
    // Time spent paused is not time that its work has waited for an ETL.
    if (halt) media.queuedClock.clear();
    if (halt) media.stageBegan = undefined;
    const facts = { state, groups, media, backlogs: backlogsOf(state, groups, media) };
    const before = media.state;
    // Unread messages may hold the very sign of life that a stall would deny.
    const stall =
      !halt && (caughtUp || before === 'stalled')
        ? (reasonForStall(facts) ?? inheritedStall(facts))
        : undefined;
    setStall(context, media, stall);
    const due = state.clock - media.explainedClock >= EXPLAIN_INTERVAL_MS;
    if (!due && media.state === before && media.diagnosis) continue;

    const shown = JSON.stringify([before, media.diagnosis, media.estimate, media.bottleneck]);
    media.explainedClock = state.clock;
    setByQueues(context, media);
    media.diagnosis = halt ?? stall ?? reasonForWait(facts);
    media.bottleneck = halt ? null : (bottleneckOf(facts.backlogs)?.queue.name ?? null);
    media.estimate = halt ? NO_ESTIMATE : timeLeft(facts);
    if (
      shown !== JSON.stringify([media.state, media.diagnosis, media.estimate, media.bottleneck])
    ) {
      context.media.add(media);
    }
  }
}
