import { win32 } from 'node:path';
import type { RunArguments } from '#catalog';
import { NIL_GUID } from '#codec';
import type { MaintenanceArguments, MaintenanceChoice } from '#contract';
import type { Actor } from '../http/endpoint.js';
import { allowedPath } from '../http/paths.js';
import { HttpError } from '../http/problem.js';

type Name = keyof MaintenanceArguments;

const TAKES: Partial<Record<MaintenanceChoice, { needs: Name[]; may?: Name[] }>> = {
  'delete-media': { needs: ['mediaId'] },
  'reindex-media': { needs: ['mediaId'] },
  'set-primary-photo': { needs: ['mediaId', 'path'] },
  'import-tpif': { needs: ['path'], may: ['mediaId', 'investigationId', 'reindex'] },
};

function faultOf(task: MaintenanceChoice, given: MaintenanceArguments): string | undefined {
  const { needs, may = [] } = TAKES[task] ?? { needs: [] as Name[] };
  const missing = needs.find((name) => given[name] === undefined);
  if (missing) return `${task} needs ${missing}.`;
  const taken: string[] = [...needs, ...may];
  const extra = Object.keys(given).find((name) => !taken.includes(name));
  if (extra) return `${task} takes no ${extra}.`;
  if (task === 'import-tpif' && !given.mediaId === !given.investigationId) {
    return `${task} needs one of mediaId and investigationId.`;
  }
  if ((given.mediaId ?? given.investigationId) === NIL_GUID) return 'The nil GUID names nothing.';
  return undefined;
}

/** The ETL may be on another machine, of another sort, so an administrator's path need not be here. */
async function checkPath(actor: Actor, path: string, mediaFolders?: string[]): Promise<string> {
  // Windows' rule also accepts a path that starts with a slash.
  if (actor.role === 'administrator' && win32.isAbsolute(path)) return path;
  return allowedPath(actor, path, mediaFolders);
}

/** Refuses a request that lacks what its task needs, or has more. */
export async function checkArguments(
  task: MaintenanceChoice,
  given: MaintenanceArguments,
  actor: Actor,
  mediaFolders?: string[],
): Promise<Omit<RunArguments, 'task'>> {
  const fault = faultOf(task, given);
  if (fault) throw new HttpError(400, fault);
  return {
    mediaId: given.mediaId ?? null,
    investigationId: given.investigationId ?? null,
    path: given.path === undefined ? null : await checkPath(actor, given.path, mediaFolders),
    reindex: given.reindex ?? false,
  };
}
