import { discardDeadLetters, retryDeadLetters, type DeadLetterFilter } from '#bus';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, sharedEndpoint } from '../../http/index.js';
import type { Actor } from '../../store/access/directory.js';
import { listCauses, listDeadLetters, readDeadLetter } from './store.js';

export function deadLetterRoutes({ bus }: Context): Endpoint[] {
  const { db } = bus;
  const retry = async (filter: DeadLetterFilter, actor: Actor): Promise<{ count: number }> => ({
    count: await db.transaction((sql) => retryDeadLetters(bus, sql, filter, actor.name)),
  });
  const discard = async (filter: DeadLetterFilter, actor: Actor): Promise<{ count: number }> => ({
    count: await db.transaction((sql) => discardDeadLetters(bus, sql, filter, actor.name)),
  });
  const one = (result: { count: number }, id: string): { count: number } =>
    found(result.count > 0 ? result : null, `dead letter ${id}`);

  return [
    sharedEndpoint(routes.listDeadLetters, ({ query }) => listDeadLetters(db, query)),
    sharedEndpoint(routes.listDeadLetterCauses, () => listCauses(db)),
    endpoint(routes.getDeadLetter, async ({ params: { id } }) =>
      found(await readDeadLetter(db, id), `dead letter ${id}`),
    ),
    endpoint(routes.retryDeadLetters, ({ body, actor }) => retry(body, actor)),
    endpoint(routes.discardDeadLetters, ({ body, actor }) => discard(body, actor)),
    endpoint(routes.retryDeadLetter, async ({ params: { id }, actor }) =>
      one(await retry({ ids: [id] }, actor), id),
    ),
    endpoint(routes.discardDeadLetter, async ({ params: { id }, actor }) =>
      one(await discard({ ids: [id] }, actor), id),
    ),
  ];
}
