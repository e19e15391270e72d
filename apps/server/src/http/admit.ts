import type { Request, Response } from 'express';
import {
  withDotsRestored,
  actionOf,
  changesBus,
  decide,
  routes,
  type Guard,
  type Reach,
  type Route,
} from '#contract';
import type { Call, Context } from '../context/index.js';
import type { Actor } from '../store/access/directory.js';
import { entryFor } from '../store/audit/entry.js';
import { checkNotForged, identify, offersCredentials, refusalOfNamedUser } from './credentials.js';
import { deniedEffect } from './effects.js';
import { NOBODY } from './endpoint.js';
import { hasHiddenQueues, maskFor, refreshServed } from './hidden-queues.js';
import { asHttpError, HttpError } from './problem.js';
import { reachOf, type Parts } from './reach.js';
import { readParts } from './request.js';

export function unknownCaller(): HttpError {
  return new HttpError(401, 'Sign in, or send a valid token as "Authorization: Bearer TOKEN".', {
    'WWW-Authenticate': 'Bearer',
  });
}

/** What the page needs in order to say that the database is away. */
const NEED_NO_DATABASE: Route[] = [
  routes.getStatus,
  routes.getOpenApi,
  routes.getSession,
  routes.getMetrics,
];

/** The one way to a handler: who is calling, is the request valid, and may they? Every no is audited. */
export async function admit(
  context: Context,
  route: Route,
  request: Request,
  response: Response,
): Promise<Call<Route>> {
  const { bus, node, audit } = context;
  const changes = route.method !== 'get';
  const open = route.role === 'anyone';
  const caller = open ? null : await identify(context, request, { fresh: changes });
  const actor = caller?.actor ?? NOBODY;
  const { params: inPath } = withDotsRestored(request.params, request.query);
  const named = route.params?.safeParse(inPath).data as Record<string, unknown> | undefined;
  const action = named ? actionOf(route, named) : route.action;
  const entry = entryFor(actor, action, request.ip);

  function demand(reach: Reach): void {
    const { allowed, reason } = decide(actor, route, reach);
    if (!allowed) throw new HttpError(403, reason);
  }

  try {
    if (!caller && !open) throw refusalOfNamedUser(context, request) ?? unknownCaller();
    if (caller && changes) checkNotForged(caller, request, request.get('x-csrf-token'));
    if (!node.prepared && !NEED_NO_DATABASE.includes(route))
      throw new HttpError(
        503,
        `The database is not ready${caller ? `: ${node.databaseError ?? 'starting'}` : '.'}`,
      );
    const parts = await readParts(route, request, response).catch((error: unknown) => {
      // Someone who may not do it at all has no use for what was wrong with their request.
      const { allowed, reason } = decide(actor, { ...route, action }, 'some');
      throw allowed ? error : new HttpError(403, reason);
    });
    if (!open) entry.target = Object.assign({}, parts.query, parts.body, parts.params);
    const narrowed = actor.rules.length > 0;
    demand(narrowed ? await reachOf(bus.db, route, parts) : 'every');
    if (narrowed) await refuseWaysAround(context, actor, route, parts);
    refuseIfObserving(context, route);
    return {
      ...parts,
      actor,
      csrfToken: caller?.csrfToken ?? null,
      entry,
      request,
      response,
    } as Call<Route>;
  } catch (error) {
    const { status } = asHttpError(error);
    // The page asks this of every visitor, to learn whether to show the sign-in form.
    const visitor = route === routes.getSession && !offersCredentials(context, request);
    const recorded = changes || status === 401 || status === 403;
    if (recorded && !visitor && node.prepared) await audit.fail(entry, error);
    throw error;
  }
}

/** Refuses what would reach a denied queue without being an action on it. */
async function refuseWaysAround(
  context: Context,
  actor: Actor,
  route: Route,
  parts: Parts,
): Promise<void> {
  const denial = await deniedEffect(context.bus, actor, route, parts);
  if (denial) throw new HttpError(403, denial.reason);
  if (!hasHiddenQueues(actor)) return;
  await refreshServed(context);
  // An empty answer to such a filter would read as "nothing failed there".
  if (!route.action.startsWith('access.') && maskFor(context, actor)?.hides(parts.query ?? {}))
    throw new HttpError(403, 'A rule forbids you to see that queue.');
}

/** An observer, and a replay, refuse whatever would change the bus. */
function refuseIfObserving({ options, node }: Context, guard: Guard): void {
  if (!options.observe || !changesBus(guard)) return;
  throw new HttpError(
    403,
    node.replay
      ? 'This is a replay, in which nothing can be changed.'
      : 'This Les only observes: it changes nothing on the bus. Use the monitor that is in charge.',
  );
}
