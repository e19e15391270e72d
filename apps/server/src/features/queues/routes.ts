import {
  countMessages,
  ensureQueues,
  moveMessages,
  purgeMessages,
  releaseMessages,
  reprioritizeMessages,
  setExcluded,
  setPaused,
  type SweepRequest,
  type Swept,
} from '#bus';
import { routes, type MessageChoice, type Progress } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, HttpError, sharedEndpoint } from '../../http/index.js';
import type { Actor } from '../../store/access/directory.js';
import {
  cursorOf,
  pageByName,
  readCursor,
  readDepths,
  readQueues,
  recordPlanChange,
} from '../../store/index.js';
import { deleteQueue } from './delete-queue.js';
import { changing, changingRows, reading } from './guards.js';
import { listMessages, readMessage } from './messages.js';

async function sweeping(
  { ids, mediaId, selector, cursor }: MessageChoice,
  actor: Actor,
  sweep: (request: SweepRequest) => Promise<Swept>,
): Promise<Progress> {
  const [after = null, until] = readCursor(cursor, 2);
  const request = {
    ids,
    mediaId,
    selector,
    by: actor.name,
    remainder: until ? { after, until } : undefined,
  };
  const { count, remainder } = await sweep(request);
  return { count, next: remainder && cursorOf([remainder.after!, remainder.until]) };
}

const acting: typeof sweeping = (choice, ...rest) => {
  if (choice.ids ?? choice.mediaId ?? choice.selector ?? choice.all)
    return sweeping(choice, ...rest);
  throw new HttpError(400, 'Name the messages by ids, mediaId or selector, or set all to true.');
};

export function queueRoutes({ bus }: Context): Endpoint[] {
  const exclude = (queue: string, excluded: boolean, by: string): Promise<void> =>
    changing(bus, [queue], () =>
      bus.db.transaction(async (sql) => {
        const text = `${by} made the queue “${queue}” ${excluded ? 'no part of any load' : 'part of loads again'}.`;
        if (await setExcluded(bus, sql, queue, excluded)) await recordPlanChange(sql, text);
      }),
    );
  return [
    sharedEndpoint(routes.listQueues, async ({ query }) =>
      pageByName(await readQueues(bus.db), query),
    ),
    sharedEndpoint(routes.getQueueHistory, ({ query }) =>
      readDepths(bus.db, query.range, query.queue),
    ),
    endpoint(routes.createQueue, async ({ params: { queue } }) => {
      await bus.db.transaction((sql) => ensureQueues(bus, sql, [queue]));
    }),
    endpoint(routes.deleteQueue, ({ params: { queue } }) =>
      changingRows(bus, [queue], () => deleteQueue(bus, queue)),
    ),
    endpoint(routes.pauseQueue, ({ params: { queue } }) =>
      changing(bus, [queue], () => setPaused(bus.db, queue, true)),
    ),
    endpoint(routes.resumeQueue, ({ params: { queue } }) =>
      changing(bus, [queue], () => setPaused(bus.db, queue, false)),
    ),
    endpoint(routes.excludeQueue, ({ params, actor }) => exclude(params.queue, true, actor.name)),
    endpoint(routes.includeQueue, ({ params, actor }) => exclude(params.queue, false, actor.name)),
    endpoint(routes.listMessages, ({ params: { queue }, query }) =>
      reading(bus, [queue], () => listMessages(bus, queue, query)),
    ),
    endpoint(routes.getMessage, ({ params: { queue, id } }) =>
      reading(bus, [queue], () => readMessage(bus, queue, id)),
    ),
    endpoint(routes.countMessages, ({ params: { queue }, query, actor }) =>
      reading(bus, [queue], () =>
        sweeping(query, actor, (request) =>
          countMessages(bus, queue, { ...request, waiting: query.state === 'waiting' }),
        ),
      ),
    ),
    endpoint(routes.moveMessages, ({ params: { queue }, body, actor }) =>
      changingRows(bus, [queue, body.to], () =>
        acting(body, actor, (request) => moveMessages(bus, queue, body.to, request)),
      ),
    ),
    endpoint(routes.reprioritizeMessages, ({ params: { queue }, body, actor }) =>
      changingRows(bus, [queue], () =>
        acting(body, actor, (request) => reprioritizeMessages(bus, queue, body.priority, request)),
      ),
    ),
    endpoint(routes.releaseMessages, ({ params: { queue }, body, actor }) =>
      changingRows(bus, [queue], () =>
        acting(body, actor, (request) =>
          releaseMessages(bus, queue, { ...request, claimed: body.claimed }),
        ),
      ),
    ),
    endpoint(routes.purgeMessages, async ({ params: { queue }, body, actor }) => {
      if (queue === bus.maintenanceQueue)
        throw new HttpError(
          409,
          'The maintenance queue cannot be purged: cancel each task instead.',
        );
      return changingRows(bus, [queue], () =>
        acting(body, actor, (request) => purgeMessages(bus, queue, request)),
      );
    }),
  ];
}
