import { isUnfinished } from './media.js';
import { addToTimeline, type StepContext } from './outcome.js';
import type { ProcessGroups } from './process-groups.js';
import type { Diagnosis, Media, MediaRecord } from './state.js';

/** It has been stopped, and has yet to end. */
export function isStopping(media: MediaRecord): boolean {
  return isUnfinished(media) && typeof media.stoppedBy === 'string';
}

export function applyHalt(
  context: StepContext,
  media: Media,
  { type, by }: { type: 'pause' | 'resume' | 'stop'; by: string },
): void {
  if (!isUnfinished(media) || isStopping(media)) return;
  media.pausedBy = type === 'pause' ? by : null;
  media.diagnosis = null;
  // The pace before a pause says nothing about the time left after it.
  media.samples = [];
  if (type === 'stop')
    Object.assign(media, { stoppedBy: by, finishingBy: by, stoppedInPass: media.pass });
  const [kind, deed] = (
    {
      pause: ['paused', 'paused'],
      resume: ['unpaused', 'resumed'],
      stop: ['stopped', 'stopped'],
    } as const
  )[type];
  addToTimeline(context, media.id, kind, `${by} ${deed} the load.`);
}

/** Set while a person's word holds the load, which is then never stalled. */
export function haltDiagnosis(groups: ProcessGroups, media: Media): Diagnosis | undefined {
  if (!media.pausedBy && !isStopping(media)) return undefined;
  const names = new Set(groups.working.get(media.id)?.map(({ name }) => name || 'an ETL'));
  const inHand =
    names.size > 0 ? ` Some is still in the hands of ${[...names].slice(0, 5).join(', ')}.` : '';
  const [code, text] = media.pausedBy
    ? ['paused', `${media.pausedBy} paused the load. Its work waits until it is resumed.`]
    : ['stopping', `${media.stoppedBy} stopped the load. Les is recording what work was left.`];
  return { code, text: text + inHand, action: null, queue: null };
}
