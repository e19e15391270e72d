import type { QueueFacts, Site } from './input.js';
import type { ProcessGroups } from './process-groups.js';
import type { Media, Process, Queue, State } from './state.js';

/** A media's work in one queue. */
export interface Backlog {
  queue: Queue;
  waiting: number;
  inFlight: number;
  priority: number;
  /** Processes known to serve the queue that are busy or idle. */
  live: Process[];
  /** For how long nobody has been seen to take from the queue while this work was in it. */
  stuckMs: number;
}

export function applySurvey(state: State, survey: QueueFacts[]): void {
  const queues = new Map<string, Queue>();
  for (const facts of survey) {
    const before = state.queues.get(facts.name);
    // A sample's depth wanders by itself, so a sampled queue is judged by its count of deletions.
    const moved =
      !before ||
      (facts.estimated ? facts.deleted > before.deleted : facts.waiting < before.waiting);
    queues.set(facts.name, {
      movedClock: moved ? state.clock : before.movedClock,
      hasMoved: before !== undefined && (moved || before.hasMoved),
      depthOf: new Map(facts.media.map((depth) => [depth.mediaId, depth])),
      ...facts,
    });
  }
  state.queues = queues;
  state.surveyClock = state.clock;
}

/** An ETL whose queue is unknown may be behind rows that someone holds, or anything of its own media. */
function unknownEtlMayServe(
  state: State,
  groups: ProcessGroups,
  queue: Queue,
  media: Media,
): boolean {
  const unplaced = groups.busyOnUnknownQueue;
  if (unplaced.length > 0 && queue.inFlight > queue.claimed) return true;
  const declared = state.site.registry.find((etl) => etl.queue === queue.name);
  const working = groups.working.get(media.id) ?? [];
  if (!declared) return working.some((process) => process.queue === null);
  // One that says only New, Ping and Idle never gives the name by which it would be placed.
  return unplaced.some(
    (process) =>
      process.name === '' &&
      (process.stage === declared.stage || (process.stage === 0 && working.includes(process))),
  );
}

export function postponedOf({ site }: State, media: Media): NonNullable<Site['postponed']> {
  return site.postponed?.filter(({ mediaId }) => mediaId === media.id) ?? [];
}

/** Where a media has work, as of the last survey. It also keeps the time that the work has waited. */
export function backlogsOf(state: State, groups: ProcessGroups, media: Media): Backlog[] {
  const backlogs: Backlog[] = [];
  for (const queue of state.queues.values()) {
    // A sample can miss a few rows that a proof found.
    const missed = queue.estimated && media.provedWork.includes(queue.name);
    const depth =
      queue.depthOf.get(media.id) ?? (missed ? { waiting: 1, inFlight: 0, priority: 0 } : null);
    if (!depth) {
      media.queuedClock.delete(queue.name);
      continue;
    }
    const servers = groups.serving.get(queue.name) ?? [];
    const live = servers.filter((process) => process.state === 'busy' || process.state === 'idle');
    const taking = servers.some((process) => process.state === 'busy');
    // An ETL is right to be idle while the next try is not yet due.
    const backingOff =
      live.length > 0 &&
      !queue.paused &&
      postponedOf(state, media).some((postponed) => postponed.queue === queue.name);
    if (
      !media.queuedClock.has(queue.name) ||
      taking ||
      backingOff ||
      state.site.offHours?.some((off) => off.queue === queue.name) ||
      unknownEtlMayServe(state, groups, queue, media)
    ) {
      media.queuedClock.set(queue.name, state.clock);
    }
    const lastSign = servers.reduce(
      (latest, process) => Math.max(latest, process.workedClock),
      Math.max(queue.movedClock, media.queuedClock.get(queue.name)!),
    );
    const { waiting, inFlight, priority } = depth;
    backlogs.push({
      queue,
      waiting,
      inFlight,
      priority,
      live,
      stuckMs: state.surveyClock - lastSign,
    });
  }
  return backlogs;
}

/** The backlog that will take longest at the pace of the processes that serve it. */
export function bottleneckOf(backlogs: Backlog[]): Backlog | undefined {
  const seconds = ({ waiting, live }: Backlog): number =>
    waiting /
    Math.max(
      live.reduce((sum, process) => sum + process.rate, 0),
      0.1,
    );
  return backlogs.filter(({ waiting }) => waiting > 0).sort((a, b) => seconds(b) - seconds(a))[0];
}

/** Keeps what the queues were seen to hold of a media. Returns whether that changed. */
export function noteDepths(state: State, media: Media): boolean {
  const before = media.queued ?? [];
  const names = new Set(before.map(({ queue }) => queue));
  for (const { name, depthOf } of state.queues.values()) if (depthOf.has(media.id)) names.add(name);
  media.queued = [...names].map((name) => {
    const { peak = 0, seen = 0, left = 0 } = before.find(({ queue }) => queue === name) ?? {};
    const queue = state.queues.get(name);
    const { waiting = 0, inFlight = 0 } = queue?.depthOf.get(media.id) ?? {};
    const depth = queue?.unreadable ? left : waiting + inFlight;
    // A sample may be too high, so it sets no peak.
    return {
      queue: name,
      peak: queue?.estimated ? peak : Math.max(peak, depth),
      seen: seen + Math.max(depth - left, 0),
      left: depth,
    };
  });
  return media.queued.some(({ left }, index) => left !== before[index]?.left);
}
