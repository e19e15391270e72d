import { mediaHeldBy } from './processes.js';
import type { Process, State } from './state.js';

/** Who is where, worked out once for all the media that a step looks at. */
export interface ProcessGroups {
  /** By media: live processes that are working on it. */
  working: Map<string, Process[]>;
  /** By media: processes that timed out on it with work that cannot be handed on. */
  dead: Map<string, Process[]>;
  /** By queue: the processes known to serve it, in any state. */
  serving: Map<string, Process[]>;
  /** Busy processes whose queue is not known. */
  busyOnUnknownQueue: Process[];
}

function add(groups: Map<string, Process[]>, key: string, process: Process): void {
  if (!groups.get(key)?.push(process)) groups.set(key, [process]);
}

export function groupProcesses(state: State): ProcessGroups {
  const groups: ProcessGroups = {
    working: new Map(),
    dead: new Map(),
    serving: new Map(),
    busyOnUnknownQueue: [],
  };
  for (const process of state.processes.values()) {
    if (process.queue !== null) add(groups.serving, process.queue, process);
    if (process.state === 'timed-out')
      for (const mediaId of mediaHeldBy(state, process)) add(groups.dead, mediaId, process);
    if (process.state !== 'busy') continue;
    if (process.queue === null) groups.busyOnUnknownQueue.push(process);
    for (const mediaId of new Set([
      ...(process.hold?.mediaIds ?? []),
      ...mediaHeldBy(state, process),
    ]))
      add(groups.working, mediaId, process);
  }
  return groups;
}
