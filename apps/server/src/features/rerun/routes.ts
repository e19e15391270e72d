import { setTimeout as sleep } from 'node:timers/promises';
import type { Sql } from '#bus';
import { beginRerun, findRerunnable, lockAudit, RerunError } from '#catalog';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, HttpError } from '../../http/index.js';
import { hasCatalog, onlyPage, readMedia } from '../../store/index.js';
import { readStanding } from './store.js';

const REOPEN_WAIT_MS = 15_000;

/** Otherwise a caller that goes on to wait for the end would take the last pass's verdict for it. */
async function untilReopened(sql: Sql, mediaId: string): Promise<void> {
  const until = performance.now() + REOPEN_WAIT_MS;
  while ((await readStanding(sql, mediaId))?.reopening) {
    if (performance.now() > until)
      throw new HttpError(503, 'The rerun is recorded, and will begin once a leader has read it.');
    await sleep(25);
  }
}

export function rerunRoutes({ bus, options }: Context): Endpoint[] {
  const { db } = bus;
  const { unopenedTypes = [] } = options;

  async function begin(sql: Sql, mediaId: string, etl: string, by: string): Promise<void> {
    async function requireEnded(): Promise<number | null> {
      const standing = found(await readStanding(sql, mediaId), `media ${mediaId}`);
      if (standing.state.startsWith('complete') && !standing.reopening) return standing.routeId;
      const state = standing.reopening ? 'loading' : standing.state;
      throw new HttpError(
        409,
        `An ETL can be run only over a load that has ended; this one is ${state}.`,
      );
    }
    // Before the lock as well, which a load in progress may hold for a long audit.
    await requireEnded();
    await lockAudit(sql, mediaId);
    const routeId = await requireEnded();
    if (!(await hasCatalog(sql)))
      throw new HttpError(409, 'The catalog has no files of this media.');
    await beginRerun(bus, sql, { mediaId, routeId, etl, by, unopenedTypes });
  }

  return [
    endpoint(routes.listRerunnable, async ({ params: { id: mediaId } }) => {
      const { routeId } = found(await readStanding(db, mediaId), `media ${mediaId}`);
      const choice =
        (await hasCatalog(db)) &&
        (await findRerunnable(bus, db, { mediaId, routeId, unopenedTypes }));
      if (!choice) return onlyPage([]);
      const planned = choice.plan.etls.map(({ queue }) => queue);
      return onlyPage(
        choice.etls.map(({ name, queue, stage, kit }) => ({
          ...{ name, queue, stage, kit },
          planned: planned.includes(queue),
        })),
      );
    }),
    endpoint(routes.rerunMedia, async ({ params: { id }, body, actor }) => {
      await db
        .transaction((sql) => begin(sql, id, body.etl, actor.name))
        .catch((error: unknown) => {
          if (!(error instanceof RerunError)) throw error;
          throw new HttpError(error.fault === 'no-such-etl' ? 404 : 409, error.message);
        });
      await untilReopened(db, id);
      return found(await readMedia(db, id), `media ${id}`);
    }),
  ];
}
