import {
  currentRules,
  listQueues,
  readPriorities,
  readRoutes,
  takeBack,
  tryOnQueue,
  BRIEF_WAIT_MS,
  type Bus,
  type Sql,
} from '#bus';
import type { Effect } from '#monitor';
import type { SortedEffects } from '../context/index.js';
import { readCopy } from '../store/index.js';
import { sendOrKeep, type Decided } from './unsent.js';

type Sending = Extract<Effect, { type: 'start-stage' | 'announce' }>;

async function messagesFor(bus: Bus, sql: Sql, effect: Sending): Promise<Decided[]> {
  const { mediaId } = effect;
  const priority = (await readPriorities(sql, [mediaId])).get(mediaId);
  if (effect.type === 'start-stage') {
    const { stage, pass } = effect;
    const routeId = effect.routeId ?? bus.routeId;
    return effect.queues.map((queue) => ({
      queue,
      message: { kind: 'stage-start', mediaId, stage, pass, routeId, priority },
    }));
  }
  // A status message does not tell a load's configuration. Without it, every route for the type counts.
  const rules = await currentRules(bus, sql);
  // The names database may also hold routes to queues that this bus does not have.
  const queues = await listQueues(bus, sql);
  const theirs = (await readCopy(sql, 'their routes')).filter(({ queue }) =>
    queues.includes(queue),
  );
  const routes = [...(await readRoutes(bus, sql)), ...theirs].filter(
    (route) =>
      route.fileType === bus.codec.fileTypes.mediaComplete &&
      route.routeId === (effect.routeId ?? route.routeId) &&
      rules.selects(route, { kind: 'media-complete', mediaId, routeId: route.routeId, priority }),
  );
  return [...new Map(routes.map((route) => [route.queue, route.routeId]))].map(
    ([queue, routeId]) => ({
      queue,
      message: { kind: 'media-complete', mediaId, routeId, priority },
    }),
  );
}

export async function changeBus(
  bus: Bus,
  sql: Sql,
  changes: SortedEffects['busChanges'],
): Promise<void> {
  const messages: Decided[] = [];
  let waitMs = BRIEF_WAIT_MS;
  for (const effect of changes) {
    if (effect.type === 'take-back') {
      // The monitor asks again for as long as the claim stands. Only one locked queue is waited for.
      const back = () => takeBack(bus, sql, effect, effect.reason);
      if (await tryOnQueue(sql, '', back, waitMs)) waitMs = 1;
    } else {
      messages.push(...(await messagesFor(bus, sql, effect)));
    }
  }
  await sendOrKeep(bus, sql, messages);
}
