import { z } from 'zod';
import { media, mediaDetail } from './media.js';
import { route } from './route.js';
import { byId } from './values.js';

/** The load as it stands after a pause, a resume or a stop. */
export const haltAnswer = media.extend({
  notObeying: mediaDetail.shape.notObeying,
  /** `notObeying` as a sentence. Null if that is empty. */
  warning: z.string().nullable(),
});
export type HaltAnswer = z.infer<typeof haltAnswer>;

export function notObeyingText(names: string[]): string | null {
  if (names.length === 0) return null;
  return `Another maker’s ETL will not obey a pause or a stop, and goes on with any work of this load that it can take. That applies to: ${names.join(', ')}.`;
}

const act = { method: 'post', role: 'operator', params: byId, response: haltAnswer } as const;

export const haltingRoutes = {
  pauseMedia: route({
    ...act,
    path: '/media/:id/pause',
    summary: 'Leave the work of one load waiting until it is resumed',
    action: 'media.pause',
  }),
  resumeMedia: route({
    ...act,
    path: '/media/:id/resume',
    summary: 'Let a paused load go on',
    action: 'media.resume',
  }),
  stopMedia: route({
    ...act,
    path: '/media/:id/stop',
    summary: 'End a load now, as complete-with-errors; its report accounts for what was left',
    action: 'media.stop',
    includes: ['media.finish', 'queue.purge'],
    status: 202,
  }),
};
