import { send } from '#bus';
import { statusMessage, type StatusSignal } from '#codec';
import { openApiDocument, routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { Download, endpoint, found, sharedEndpoint } from '../../http/index.js';
import { StatusReader } from '../../live/status-reader.js';
import { listDumps, readDump } from './store.js';

export function statusRoutes(context: Context): Endpoint[] {
  const { bus, node, basePath } = context;
  const reader = new StatusReader(context);
  async function signal(name: StatusSignal): Promise<void> {
    const message = statusMessage({ signal: name, pid: process.pid });
    await bus.db.transaction((sql) => send(bus, sql, [{ message }]));
  }

  return [
    sharedEndpoint(routes.getStatus, () => reader.read()),
    endpoint(routes.getOpenApi, async () => openApiDocument(routes, node.version, basePath)),
    endpoint(routes.setVerbose, ({ body }) => signal(body.on ? 'verbose-on' : 'verbose-off')),
    endpoint(routes.requestDump, () => signal('dump')),
    endpoint(routes.listDumps, ({ query }) => listDumps(bus.db, query)),
    endpoint(routes.downloadDump, async ({ params: { id } }) => {
      const body = found(await readDump(bus.db, id), `dump ${id}`);
      return new Download('application/json', [body], `les-dump-${id}.json`);
    }),
  ];
}
