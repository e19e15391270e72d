import { doesNoWork } from './processes.js';
import { stallsLoad } from './silence.js';
import type { Process, State } from './state.js';

/** Who is where, worked out once for all the media that a step looks at. */
export interface ProcessGroups {
  /** By media: live processes that are working on it. */
  working: Map<string, Process[]>;
  /** By media: processes that timed out on it with work that cannot be handed on. */
  dead: Map<string, Process[]>;
  /** By queue: the processes known to serve it, in any state. */
  serving: Map<string, Process[]>;
  /** Whether any busy process serves a queue that is not known. */
  busyOnUnknownQueue: boolean;
}

function add(groups: Map<string, Process[]>, key: string, process: Process): void {
  if (!groups.get(key)?.push(process)) groups.set(key, [process]);
}

export function groupProcesses(state: State): ProcessGroups {
  const groups: ProcessGroups = {
    working: new Map(),
    dead: new Map(),
    serving: new Map(),
    busyOnUnknownQueue: false,
  };
  for (const process of state.processes.values()) {
    if (process.queue !== null) add(groups.serving, process.queue, process);
    const current = process.runs.at(-1)?.mediaId;
    if (current && stallsLoad(state, process)) add(groups.dead, current, process);
    if (process.state !== 'busy' || doesNoWork(state, process)) continue;
    groups.busyOnUnknownQueue ||= process.queue === null;
    const mediaIds = new Set(process.hold?.mediaIds);
    if (current && !process.kit) mediaIds.add(current);
    for (const mediaId of mediaIds) add(groups.working, mediaId, process);
  }
  return groups;
}
