import { send } from '#bus';
import { statusMessage, type StatusSignal } from '#codec';
import { openApiDocument, routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { Download, endpoint } from '../http/endpoint.js';
import { found } from '../http/problem.js';
import { sharedEndpoint } from '../http/shared.js';
import { listDumps, readDump, saveDump } from './dumps.js';
import { StatusReader } from './reader.js';

/** More Dump messages than this in one batch would only save the same thing again. */
const DUMPS_PER_STEP = 5;

export function status(context: Context): Feature {
  const { bus, node, basePath } = context;
  const reader = new StatusReader(context);
  async function signal(name: StatusSignal): Promise<void> {
    const message = statusMessage({ signal: name, pid: process.pid });
    await bus.db.transaction((sql) => send(bus, sql, [{ message }]));
  }

  return {
    name: 'status',
    endpoints: [
      sharedEndpoint(routes.getStatus, () => reader.read()),
      endpoint(routes.getOpenApi, async () => openApiDocument(routes, node.version, basePath)),
      endpoint(routes.setVerbose, ({ body }) => signal(body.on ? 'verbose-on' : 'verbose-off')),
      endpoint(routes.requestDump, () => signal('dump')),
      endpoint(routes.listDumps, ({ query }) => listDumps(bus.db, query)),
      endpoint(routes.downloadDump, async ({ params: { id } }) => {
        const body = found(await readDump(bus.db, id), `dump ${id}`);
        return new Download('application/json', [body], `les-dump-${id}.json`);
      }),
    ],
    topics: { dumps: (sql) => listDumps(sql, { limit: 1 }) },
    async duringStep(sql, { outcome, state }) {
      const asked = outcome.effects.filter(({ type }) => type === 'dump').length;
      for (let left = Math.min(asked, DUMPS_PER_STEP); left > 0; left--)
        await saveDump(sql, state, node);
    },
  };
}
