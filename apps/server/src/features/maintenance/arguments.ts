import { win32 } from 'node:path';
import type { RunArguments } from '#catalog';
import { NIL_GUID } from '#codec';
import { argumentFault, type MaintenanceArguments, type MaintenanceChoice } from '#contract';
import { allowedPath, HttpError } from '../../http/index.js';
import type { Actor } from '../../store/access/directory.js';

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
  const fault = argumentFault(task, given);
  if (fault) throw new HttpError(400, fault);
  if ((given.mediaId ?? given.investigationId) === NIL_GUID) {
    throw new HttpError(400, 'The nil GUID names nothing.');
  }
  return {
    mediaId: given.mediaId ?? null,
    investigationId: given.investigationId ?? null,
    path: given.path === undefined ? null : await checkPath(actor, given.path, mediaFolders),
    reindex: given.reindex ?? false,
  };
}
