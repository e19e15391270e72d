import type { Audit, AuditRequest, AuditResult } from './input.js';
import { endQuiet, isUnfinished } from './media.js';
import type { StepContext } from './outcome.js';
import type { Media, State } from './state.js';

/** Undefined unless an audit has been asked for since anything last happened to the media. */
export function currentAudit(media: Media): { result?: AuditResult } | undefined {
  return media.audit?.revision === media.revision ? media.audit : undefined;
}

/** Whether the load may end. If it needs an audit first, that is asked for. */
export function passesAudit({ site }: State, media: Media): boolean {
  if (!site.audits) return true;
  const { result } = currentAudit(media) ?? (media.audit = { revision: media.revision });
  if (!result || 'again' in result) return false;
  // Finishing anyway must be a way out of an audit that cannot be done.
  if ('error' in result) return media.finishingBy !== null;
  media.gaps = result.gaps;
  media.grounds = result.grounds;
  return true;
}

export function applyAudit(context: StepContext, { mediaId, revision, result }: Audit): void {
  const media = context.state.media.get(mediaId);
  if (media?.revision !== revision) return;
  if ('again' in result) endQuiet(context, media);
  else media.audit = { revision, result };
}

/** The media that wait for an audit, or whose last one failed. */
export function auditsWanted(state: State): AuditRequest[] {
  return [...state.media.values()].flatMap((media) => {
    const audit = isUnfinished(media) && currentAudit(media);
    if (!audit || (audit.result && !('error' in audit.result))) return [];
    const { id: mediaId, revision, routeId } = media;
    return {
      mediaId,
      revision,
      routeId,
      mayResend: media.finishingBy === null,
      stoppedBy: media.stoppedBy ?? undefined,
    };
  });
}
