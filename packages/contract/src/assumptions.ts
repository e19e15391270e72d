import { z } from 'zod';
import { route } from './route.js';
import { page, pageQuery } from './values.js';

export const assumption = z.object({
  id: z.string(),
  /** One sighting against it is enough for `disagrees`. */
  verdict: z.enum(['agrees', 'disagrees', 'unseen']),
  /** What Les assumes, and what it saw instead. It holds nothing that was read from the bus. */
  text: z.string(),
  agreeing: z.number(),
  disagreeing: z.number(),
  /** The latest sighting that bears out the verdict. Null in an anonymous report. */
  example: z.string().nullable(),
  /** What changes it, or null if no setting does. */
  setting: z.string().nullable(),
});
export type Assumption = z.infer<typeof assumption>;

export const assumptionRoutes = {
  listAssumptions: route({
    method: 'get',
    path: '/assumptions',
    scope: 'none',
    summary: 'What Les assumes about the bus, and whether what it has seen agrees',
    action: 'settings.read',
    role: 'administrator',
    query: pageQuery.extend({
      /** Leave out every path, name and contents. */
      anonymous: z.enum(['true', 'false']).optional(),
    }),
    response: page(assumption),
  }),
};
