import { z } from 'zod';
import { MAINTENANCE_TASKS, type MaintenanceTask } from '#codec';
import { route } from './route.js';
import { byId, guid, instant, page, pageQuery, path } from './values.js';

export const maintenanceTask = z.enum(MAINTENANCE_TASKS);

/** What "Reclaim space" runs, each only when the one before it is done. */
export const RECLAIM_STEPS = [
  'clean-database',
  'consolidate-depots',
  'delete-depots',
  'optimize-database',
] as const satisfies readonly MaintenanceTask[];

/** What can be started: one of the eight tasks, or the four clean-up tasks in order. */
export const maintenanceChoice = z.enum([...MAINTENANCE_TASKS, 'reclaim-space']);
export type MaintenanceChoice = z.infer<typeof maintenanceChoice>;

/** These remove something, and so have a preview. */
export const destructiveChoice = maintenanceChoice.extract([
  'clean-database',
  'consolidate-depots',
  'delete-depots',
  'delete-media',
  'reclaim-space',
]);
export type DestructiveChoice = z.infer<typeof destructiveChoice>;

/**
 * `delete-media` and `reindex-media` need `mediaId`; `set-primary-photo` needs it and `path`;
 * `import-tpif` needs `path` and either id, and may have `reindex`. Anything more is refused.
 */
export const maintenanceArguments = z.strictObject({
  mediaId: guid.optional(),
  investigationId: guid.optional(),
  /** As the maintenance ETL's machine sees it. */
  path: path.optional(),
  reindex: z.boolean().optional(),
});
export type MaintenanceArguments = z.infer<typeof maintenanceArguments>;

type ArgumentName = keyof MaintenanceArguments;

const TAKES: Partial<Record<MaintenanceChoice, { needs: ArgumentName[]; may?: ArgumentName[] }>> = {
  'delete-media': { needs: ['mediaId'] },
  'reindex-media': { needs: ['mediaId'] },
  'set-primary-photo': { needs: ['mediaId', 'path'] },
  'import-tpif': { needs: ['path'], may: ['mediaId', 'investigationId', 'reindex'] },
};

/** Says what a request lacks for its task, or has too much of. `spell` names an argument. */
export function argumentFault(
  task: MaintenanceChoice,
  given: MaintenanceArguments,
  spell: (name: string) => string = String,
): string | undefined {
  const { needs, may = [] } = TAKES[task] ?? { needs: [] as ArgumentName[] };
  const missing = needs.find((name) => !given[name]);
  if (missing) return `${task} needs ${spell(missing)}.`;
  const taken: string[] = [...needs, ...may];
  const extra = Object.entries(given).find(
    ([name, value]) => value !== undefined && value !== false && !taken.includes(name),
  );
  if (extra) return `${task} takes no ${spell(extra[0])}.`;
  if (task === 'import-tpif' && !given.mediaId === !given.investigationId) {
    return `${task} needs one of ${spell('mediaId')} and ${spell('investigationId')}.`;
  }
  return undefined;
}

/**
 * `planned` is a step of "Reclaim space" that waits its turn, with no message yet. `taken` is all
 * that is ever known of a message taken by an ETL that does not report its runs.
 */
export const runState = z.enum([
  'planned',
  'queued',
  'taken',
  'running',
  'done',
  'failed',
  'cancelled',
]);
export type RunState = z.infer<typeof runState>;

export const maintenanceRun = z.object({
  /** Also the id of its row on the maintenance queue. */
  id: guid,
  task: maintenanceTask,
  state: runState,
  /** False once nothing more is expected of it. */
  open: z.boolean(),
  mediaId: guid.nullable(),
  mediaName: z.string().nullable(),
  investigationId: guid.nullable(),
  investigationName: z.string().nullable(),
  path: z.string().nullable(),
  reindex: z.boolean(),
  /** Shared by the four steps of one "Reclaim space". */
  reclaimId: guid.nullable(),
  /** Null for a message that someone else put on the queue. */
  requestedBy: z.string().nullable(),
  createdAt: instant,
  startedAt: instant.nullable(),
  finishedAt: instant.nullable(),
  /** While it runs, if it can tell. */
  percent: z.number().nullable(),
  /** In words: what it is doing, what it did, or why it failed or was cancelled. */
  detail: z.string().nullable(),
  /** What it has done, such as `{ depots: 3, bytes: 81920 }`. */
  figures: z.record(z.string(), z.number()),
});
export type MaintenanceRun = z.infer<typeof maintenanceRun>;

export const maintenancePreview = z.object({
  /** False when the bus has no catalog of ours, so that Les cannot tell what would go. */
  known: z.boolean(),
  /** One or two sentences for the dialog that asks. */
  summary: z.string(),
  /** Up to 100 kinds of row, or files, that would go. */
  removes: z.array(
    z.object({ what: z.string(), count: z.number().nullable(), bytes: z.number().nullable() }),
  ),
  /** Up to 100 sentences on what would be left alone, and why. */
  keeps: z.array(z.string()),
});
export type MaintenancePreview = z.infer<typeof maintenancePreview>;

const NAMES_TASK = { 'x-names': 'task' };
const read = { method: 'get', action: 'maintenance.read', role: 'viewer' } as const;

export const maintenanceRoutes = {
  listMaintenanceRuns: route({
    ...read,
    path: '/maintenance/runs',
    scope: { list: 'items', by: 'task' },
    summary: 'Maintenance runs, newest first',
    query: pageQuery.extend({
      task: maintenanceTask.optional(),
      state: runState.optional(),
      mediaId: guid.optional(),
      reclaimId: guid.optional(),
    }),
    response: page(maintenanceRun),
  }),
  getMaintenanceRun: route({
    ...read,
    path: '/maintenance/runs/:id',
    summary: 'One maintenance run',
    params: byId,
    response: maintenanceRun,
  }),
  cancelMaintenanceRun: route({
    method: 'post',
    path: '/maintenance/runs/:id/cancel',
    summary: 'Take back a planned or queued run, and the steps after it; 409 once it is taken',
    action: 'maintenance.cancel',
    role: 'operator',
    params: byId,
    response: maintenanceRun,
  }),
  previewMaintenance: route({
    method: 'get',
    path: '/maintenance/:task/preview',
    summary: 'What a destructive task would remove if it ran now',
    action: 'maintenance.preview',
    role: 'operator',
    params: z.object({ task: destructiveChoice.meta(NAMES_TASK) }),
    query: z.object({ mediaId: guid.optional() }),
    response: maintenancePreview,
  }),
  startMaintenance: route({
    method: 'post',
    path: '/maintenance/:task',
    summary:
      'Put a maintenance message on the bus. A repeated Idempotency-Key, or a task identical to ' +
      'one that still waits, answers with the earlier run. reclaim-space answers with its first step',
    action: 'maintenance.:task',
    parts: { 'reclaim-space': RECLAIM_STEPS },
    role: 'operator',
    params: z.object({ task: maintenanceChoice.meta(NAMES_TASK) }),
    body: maintenanceArguments,
    idempotent: true,
    response: maintenanceRun,
    status: 202,
  }),
};
