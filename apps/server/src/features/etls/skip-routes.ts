import { listHeldMessages, skipMessage } from '#bus';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, HttpError } from '../../http/index.js';
import { onlyPage } from '../../store/index.js';

export function skipRoutes({ bus }: Context): Endpoint[] {
  return [
    endpoint(routes.listHeldMessages, async () => onlyPage(await listHeldMessages(bus))),
    endpoint(routes.skipMessage, async ({ params, body, actor, entry }) => {
      const skipped = await bus.db.transaction((sql) =>
        skipMessage(bus, sql, { ...params, ...body, by: actor.name }),
      );
      if (!skipped)
        throw new HttpError(
          409,
          'The process is no longer on that message, so nothing was skipped.',
        );
      const { name: etl, mediaId, subject } = skipped;
      entry.target = { ...entry.target, etl, mediaId, subject };
      return skipped;
    }),
  ];
}
