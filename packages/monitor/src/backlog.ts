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
  if (groups.busyOnUnknownQueue && queue.inFlight > queue.claimed) return true;
  const registered = state.site.registry.some((etl) => etl.queue === queue.name);
  return (
    !registered && (groups.working.get(media.id) ?? []).some((process) => process.queue === null)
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
