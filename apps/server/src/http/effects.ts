import { workQueues, type Bus } from '#bus';
import { decideEffect, routes, type Decision, type Route } from '#contract';
import type { Actor } from '../store/access/directory.js';
import { queuesHolding, queuesOfBridge, queuesUsedBy } from '../store/access/subjects.js';
import type { Parts } from './reach.js';

/** The request does to these queues what these actions would. */
interface Effect {
  actions: readonly string[];
  queues: string[];
}

type FindEffect = (bus: Bus, actor: Actor, request: Parts) => Promise<Effect | undefined>;

const DESTROYING = ['queue.purge', 'dead-letter.discard'];

/** Only the queues that could refuse a request need be searched for its media. */
async function guardedQueues(bus: Bus, actor: Actor, actions: string[]): Promise<string[]> {
  return (await workQueues(bus, bus.db)).filter((queue) =>
    actions.some((action) => !decideEffect(actor, action, [queue]).allowed),
  );
}

const ofDeleteMedia: FindEffect = async (bus, actor, { params, body }) => {
  const { mediaId } = body as { mediaId?: string };
  if ((params as { task: string }).task !== 'delete-media' || !mediaId) return undefined;
  const guarded = await guardedQueues(bus, actor, DESTROYING);
  return { actions: DESTROYING, queues: await queuesUsedBy(bus, mediaId, guarded) };
};

const ofFinish: FindEffect = async (bus, actor, { params }) => {
  const actions = ['queue.purge'];
  const guarded = await guardedQueues(bus, actor, actions);
  return { actions, queues: await queuesHolding(bus, (params as { id: string }).id, guarded) };
};

/** Effects that a route's `includes` cannot state, since they fall on other queues than it reaches. */
const EFFECTS = new Map<Route, FindEffect>([
  [routes.startMaintenance, ofDeleteMedia],
  [routes.finishMedia, ofFinish],
  [
    routes.cancelMaintenanceRun,
    async (bus) => ({ actions: ['queue.purge'], queues: [bus.maintenanceQueue] }),
  ],
  // Whoever moves messages out can read them, or purge them, where they land.
  [
    routes.moveMessages,
    async (_bus, _actor, { params }) => ({
      actions: ['queue.purge', 'queue.browse'],
      queues: [(params as { queue: string }).queue],
    }),
  ],
  // It replaces the bridge of that name, whichever queues that one joined.
  [
    routes.saveBridge,
    async (bus, _actor, { params }) => ({
      actions: [routes.saveBridge.action, ...routes.saveBridge.includes],
      queues: await queuesOfBridge(bus.db, (params as { name: string }).name),
    }),
  ],
]);

/** The refusal of a request that would do by another way what a rule denies. */
export async function deniedEffect(
  bus: Bus,
  actor: Actor,
  route: Route,
  request: Parts,
): Promise<Decision | undefined> {
  const effect = await EFFECTS.get(route)?.(bus, actor, request);
  if (!effect || effect.queues.length === 0) return undefined;
  return effect.actions
    .map((action) => decideEffect(actor, action, effect.queues))
    .find(({ allowed }) => !allowed);
}
