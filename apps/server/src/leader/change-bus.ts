import {
  currentRules,
  deliver,
  describeError,
  isOutage,
  listQueues,
  readPriorities,
  readRoutes,
  recordOmissions,
  takeBack,
  type Bus,
  type Outgoing,
  type Sql,
} from '#bus';
import type { Effect } from '#monitor';
import type { SortedEffects } from '../context/index.js';
import { readCopy } from '../store/index.js';

type Sending = Extract<Effect, { type: 'start-stage' | 'announce' }>;

async function messagesFor(bus: Bus, sql: Sql, effect: Sending): Promise<Outgoing[]> {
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

/** A queue that refuses the message is that load's error, and must not stop Les for all the others. */
async function sendFor(bus: Bus, sql: Sql, effect: Sending): Promise<void> {
  for (const outgoing of await messagesFor(bus, sql, effect)) {
    await sql.query('SAVEPOINT sending');
    try {
      await deliver(bus, sql, [outgoing]);
    } catch (error) {
      if (isOutage(error)) throw error;
      await sql.query('ROLLBACK TO sending');
      const starting = effect.type === 'start-stage';
      await recordOmissions(sql, [
        {
          mediaId: effect.mediaId,
          kind: starting ? 'lost' : 'problem',
          queue: outgoing.queue,
          pass: starting ? effect.pass : undefined,
          reason: `${starting ? 'The start message' : 'Type 42'} could not be sent: ${describeError(error)}`,
        },
      ]);
    }
    await sql.query('RELEASE sending');
  }
}

export async function changeBus(
  bus: Bus,
  sql: Sql,
  changes: SortedEffects['busChanges'],
): Promise<void> {
  for (const effect of changes) {
    if (effect.type === 'take-back') await takeBack(bus, sql, effect, effect.reason);
    else await sendFor(bus, sql, effect);
  }
}
