import type { Hold, Worker } from './input.js';
import { BEFORE_ALL } from './order.js';
import type { StepContext } from './outcome.js';
import type { Media, Process, ProcessPhase, State } from './state.js';

const HISTORY_LENGTH = 20;
const MOST_FED = 100;

interface ProcessId {
  etlId: string;
  pid: number;
}

export function processKey({ etlId, pid }: ProcessId): string {
  return `${etlId}/${pid}`;
}

export function processFor({ state }: StepContext, id: ProcessId, key = processKey(id)): Process {
  let process = state.processes.get(key);
  if (process) return process;
  process = {
    etlId: id.etlId,
    pid: id.pid,
    name: '',
    stage: 0,
    kit: false,
    queue: null,
    host: null,
    state: 'gone',
    saidIdle: false,
    exited: false,
    newest: BEFORE_ALL,
    stageOrder: BEFORE_ALL,
    runs: [],
    hold: null,
    heardAt: state.now,
    heardClock: state.clock,
    workedClock: 0,
    sent: 0n,
    received: 0n,
    rate: 0,
    rateBase: { clock: state.clock, received: 0 },
    history: [],
  };
  state.processes.set(key, process);
  return process;
}

export function setPhase(context: StepContext, process: Process, phase: ProcessPhase): void {
  if (process.state === phase) return;
  process.state = phase;
  if (process.history.push({ at: context.state.now, state: phase }) > HISTORY_LENGTH)
    process.history.shift();
  context.processes.add(process);
}

/** It has just shown that it is alive. */
export function heardFrom(context: StepContext, process: Process): void {
  if (process.exited) return;
  process.heardAt = context.state.now;
  process.heardClock = context.state.clock;
  const busy = !process.saidIdle || process.hold !== null;
  if (busy) process.workedClock = context.state.clock;
  setPhase(context, process, busy ? 'busy' : 'idle');
  context.processes.add(process);
}

export function enrol(context: StepContext, { name, queue, stage, host, ...id }: Worker): void {
  Object.assign(processFor(context, id), { kit: true, name, queue, stage, host });
}

/** The format does not say which queue a process serves: the registry does, or else its name. */
export function place(state: State, process: Process): void {
  if (process.kit || process.name === '') return;
  const name = process.name.toLowerCase();
  const entry = state.site.registry.find((etl) => etl.name.toLowerCase() === name);
  const known = [...state.queues.keys(), ...state.site.workFreeQueues];
  process.queue = entry?.queue ?? known.find((queue) => queue.toLowerCase() === name) ?? null;
  process.stage ||= entry?.stage ?? 0;
}

/** A process that holds a row is busy, and a claim that is new counts as word from it. */
export function applyHolds(context: StepContext, holds: Hold[]): void {
  const { clock, processes } = context.state;
  const holders = new Set<Process>();
  // Should a process have two claims, every look must pick the same one, or each would seem new.
  for (const hold of holds.toSorted((a, b) => (a.token < b.token ? -1 : 1))) {
    const process = processFor(context, hold);
    if (holders.has(process)) continue;
    holders.add(process);
    const before = process.hold;
    const sameClaim = before?.token === hold.token;
    const sameSubject = sameClaim && before.subject === hold.subject;
    process.hold = { subjectClock: sameSubject ? before.subjectClock : clock, ...hold };
    process.name ||= hold.name;
    process.queue = hold.queue;
    if (!sameClaim) heardFrom(context, process);
    if (!sameSubject) context.processes.add(process);
  }
  for (const process of processes.values()) {
    if (!process.hold || holders.has(process)) continue;
    process.hold = null;
    // One that has never spoken was known only by its claim.
    const resting = process.saidIdle || process.newest[0] === 0;
    if (process.state === 'busy' && resting) setPhase(context, process, 'idle');
    context.processes.add(process);
  }
}

export function mediaInHand(process: Process): string | null {
  return (process.hold ? process.hold.mediaIds[0] : process.runs.at(-1)?.mediaId) ?? null;
}

/**
 * Its reports are about maintenance or type 42, which neither count nor hold a load. A queue that is
 * routed only type 42 may still be sent files by name, so until a media is announced that is work.
 */
export function doesNoWork({ site }: State, process: Process, media?: Media): boolean {
  const { kit, queue } = process;
  if (kit || queue === null || !site.workFreeQueues.includes(queue)) return false;
  if (!media || !site.completionQueues.includes(queue)) return true;
  const tally = media.tallies.get(processKey(process));
  return media.announced && (!tally || tally.sent + tally.received === 0n);
}

/** What a process was working on, and when, before any reports that only repeated themselves. */
export function lastSignOfWork(process: Process): Process['repeating'] {
  if (process.repeating !== undefined) return process.repeating;
  const mediaId = process.runs.at(-1)?.mediaId;
  return mediaId && !process.saidIdle ? { mediaId, clock: process.heardClock } : null;
}

/** A loader may feed several media by turns, so it holds each for a timeout after its last word of it. */
export function noteFeeding(state: State, process: Process, mediaId: string): void {
  if (process.stage !== 1 && (process.sent === 0n || process.received > 0n)) return;
  const others = (process.feeding ?? []).filter(
    (fed) => fed.mediaId !== mediaId && state.clock - fed.clock < timeoutOf(state, process),
  );
  process.feeding = [...others.slice(-MOST_FED), { mediaId, clock: state.clock }];
}

/** The media that a process which is not on the kit was working on when it was last heard. */
export function mediaHeldBy(state: State, process: Process): string[] {
  if (process.kit) return [];
  const held = [lastSignOfWork(process) ?? [], process.feeding ?? []]
    .flat()
    .filter(({ clock }) => process.heardClock - clock < timeoutOf(state, process))
    .map(({ mediaId }) => mediaId);
  return [...new Set(held)].filter((id) => !doesNoWork(state, process, state.media.get(id)));
}

export function timeoutOf({ settings }: State, process: Process): number {
  const name = process.name.toLowerCase();
  const own = Object.hasOwn(settings.etlTimeoutsMs, name)
    ? settings.etlTimeoutsMs[name]
    : undefined;
  return own ?? settings.etlTimeoutMs;
}
