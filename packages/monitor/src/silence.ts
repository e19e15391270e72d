import type { Input } from './input.js';
import { isUnfinished } from './media.js';
import { addToTimeline, type StepContext } from './outcome.js';
import {
  doesNoWork,
  mediaHeldBy,
  mediaInHand,
  processKey,
  setPhase,
  timeoutOf,
} from './processes.js';
import type { Process, SignOfWork, State } from './state.js';
import { duration, processName } from './wording.js';

const GONE_AFTER_MS = 10 * 60_000;
const FORGET_AFTER_MS = 24 * 60 * 60_000;
const MAX_GONE = 5000;
/** After an outage, ETLs need this long to find the database again. */
const RECONNECT_MS = 5000;
const RATE_WINDOW_MS = 2000;
/** A busy process keeps its rate for this long between two reports, as one with slow files must. */
const LONGEST_RATE_WINDOW_MS = 30_000;

/**
 * Moves the listening clock. A long pause between two steps may have been the database's, when no
 * ETL could speak either, so only a short stretch of it counts.
 */
export function advanceClock(context: StepContext, { now, resumed, caughtUp }: Input): void {
  const { state } = context;
  const longestStep = Math.min(Math.max(state.settings.etlTimeoutMs / 2, 250), 2000);
  if (!resumed) state.clock += Math.min(Math.max(now - state.now, 0), longestStep);
  state.now = now;
  if (caughtUp) state.caughtUpAt = now;
  if (!resumed) return;
  state.resumedAt = now;
  for (const process of state.processes.values()) {
    if (process.state !== 'busy') continue;
    const spent = Math.max(timeoutOf(state, process) - RECONNECT_MS, 0);
    const grace = Math.max(state.clock - spent - process.heardClock, 0);
    process.heardClock += grace;
    // What it holds is judged against its last word, so the grace must not make that look old.
    const shift = (sign: SignOfWork): SignOfWork => ({ ...sign, clock: sign.clock + grace });
    process.repeating &&= shift(process.repeating);
    process.feeding &&= process.feeding.map(shift);
    context.processes.add(process);
  }
}

export function timeOut(context: StepContext, process: Process, what: string): void {
  const { etlId, pid, name } = process;
  const mediaId = doesNoWork(context.state, process) ? null : mediaInHand(process);
  setPhase(context, process, 'timed-out');
  context.effects.push({ type: 'timed-out', etlId, pid, name, mediaId });
  for (const id of process.hold?.mediaIds ?? (mediaId ? [mediaId] : [])) {
    const media = context.state.media.get(id);
    const subject = process.hold?.subject ? ` on ${process.hold.subject}` : '';
    if (media && isUnfinished(media))
      addToTimeline(context, id, 'timed-out', `${processName(process)} ${what}${subject}.`);
  }
}

/** It timed out with work that Les cannot hand to another, so its load must wait for a person. */
export function stallsLoad(state: State, process: Process): boolean {
  if (process.state !== 'timed-out') return false;
  return mediaHeldBy(state, process).some((id) => {
    const media = state.media.get(id);
    return media !== undefined && isUnfinished(media);
  });
}

function measureRate(context: StepContext, process: Process): void {
  const { clock } = context.state;
  const elapsed = clock - process.rateBase.clock;
  if (elapsed < RATE_WINDOW_MS) return;
  const received = Number(process.received);
  const done = received - process.rateBase.received;
  if (done === 0 && process.state === 'busy' && elapsed < LONGEST_RATE_WINDOW_MS) return;
  const rate = Math.round((done * 100_000) / elapsed) / 100;
  process.rateBase = { clock, received };
  if (rate !== process.rate) context.processes.add(process);
  process.rate = rate;
}

function forget(context: StepContext, gone: Process[]): void {
  const { state } = context;
  if (gone.length > MAX_GONE) gone.sort((a, b) => b.heardClock - a.heardClock);
  for (const [index, process] of gone.entries()) {
    if (index < MAX_GONE && state.clock - process.heardClock < FORGET_AFTER_MS) continue;
    state.processes.delete(processKey(process));
    context.processes.delete(process);
    context.forgotten.push(process);
  }
}

/** Judges silence. Call it only when every status row has been read, and every claim just now. */
export function judgeSilence(context: StepContext): void {
  const { state } = context;
  const gone: Process[] = [];
  for (const process of state.processes.values()) {
    const silence = state.clock - process.heardClock;
    const timeout = timeoutOf(state, process);
    if (process.state === 'busy') {
      if (silence >= timeout)
        timeOut(context, process, `was silent for ${duration(timeout)} and timed out`);
    } else if (silence >= GONE_AFTER_MS + timeout && !stallsLoad(state, process)) {
      setPhase(context, process, 'gone');
    }
    // Asked again at every look, since a claim that its owner had locked is passed over.
    if (process.hold && process.state !== 'busy') {
      const { etlId, pid } = process;
      context.effects.push({
        type: 'take-back',
        etlId,
        pid,
        reason: `it was silent for ${duration(timeout)}`,
      });
    }
    if (process.state === 'gone') gone.push(process);
    measureRate(context, process);
  }
  forget(context, gone);
}
