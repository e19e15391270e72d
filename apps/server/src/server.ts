import { randomBytes } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { createRequire } from 'node:module';
import { hostname } from 'node:os';
import { Server as SocketServer } from 'socket.io';
import { everyItem, pause } from '#base';
import type { Media } from '#contract';
import {
  Pace,
  type Context,
  type Feature,
  type NodeState,
  type ServerOptions,
} from './context/index.js';
import { makeSignInSecret } from './features/access/sign-in-link.js';
import { FEATURES } from './features/index.js';
import { startLoad, type LoadRequest } from './features/media/load.js';
import { createApp } from './http/app.js';
import { asHttpError } from './http/index.js';
import { publicUrlOf, urlOf } from './http/own-url.js';
import { Leadership, type BeginTerm } from './leader/leadership.js';
import { feed } from './live/feed.js';
import { attachSockets } from './live/sockets.js';
import { Directory } from './store/access/directory.js';
import { AuditLog } from './store/audit/audit-log.js';
import { listMedia } from './store/index.js';

type TimeoutListener = (process: { etlId: string; pid: number; name: string }) => void;

export interface RunningServer {
  /** With the base path, and no slash at the end. */
  url: string;
  startLoad(request: LoadRequest): Promise<Media>;
  /** For a link that signs in as the administrator once, within this time. */
  makeSignInSecret: (lifeMs: number) => Promise<string>;
  unfinishedMedia(): AsyncIterable<Media>;
  /** Is called for each process that this node times out. */
  onTimeout(listener: TimeoutListener): void;
  stop(): Promise<void>;
}

function createContext(options: ServerOptions): Context {
  const { bus, log, etlTimeoutMs, settleMs } = options;
  const { version } = createRequire(import.meta.url)('les-monitor/package.json') as {
    version: string;
  };
  const timeouts = Object.entries(options.etlTimeoutsMs ?? {}).map(
    ([name, ms]) => [name.toLowerCase(), ms] as const,
  );
  const node: NodeState = {
    name: `${hostname()}-${process.pid}-${randomBytes(2).toString('hex')}`,
    version,
    publicUrl: '',
    prepared: false,
    leader: false,
    verbose: false,
    databaseError: null,
    queueError: null,
  };
  return {
    bus,
    log,
    options,
    settings: {
      etlTimeoutMs,
      settleMs,
      counts: options.counts ?? 'auto',
      countsByEtl: Object.fromEntries(
        Object.entries(options.countsByEtl ?? {}).map(([name, way]) => [name.toLowerCase(), way]),
      ),
      observing: options.observe,
      finishStalledAfterMs: options.finishStalledAfterMs ?? null,
      etlTimeoutsMs: Object.fromEntries(timeouts),
    },
    basePath: (options.basePath ?? '').replace(/\/+$/, ''),
    io: new SocketServer(),
    directory: new Directory(options),
    audit: new AuditLog(bus.db, log, asHttpError),
    node,
    pace: new Pace(node),
  };
}

async function runFeature({ node }: Context, feature: Feature, signal: AbortSignal): Promise<void> {
  while (feature.run && !node.prepared && !signal.aborted) await pause(200, signal);
  if (!signal.aborted) await feature.run?.(signal);
}

/**
 * Resolves once it listens and has tried the database. If that is down, it keeps trying. With
 * `beginTerm` it leads in some other way than from the bus, as a replay does.
 */
export async function startServer(
  options: ServerOptions,
  beginTerm?: BeginTerm,
): Promise<RunningServer> {
  const context = createContext(options);
  const timeoutListeners: TimeoutListener[] = [];
  const features = FEATURES.map((create) => create(context));
  features.push(feed(context, features), {
    afterStep({ effects }) {
      for (const effect of effects.timedOut)
        timeoutListeners.forEach((listener) => listener(effect));
    },
  });

  const app = createApp(context, features);
  const server = options.tls ? createTlsServer(options.tls, app) : createServer(app);
  attachSockets(context, server, app);
  await once(server.listen(options.port, options.host), 'listening');
  context.node.publicUrl = publicUrlOf(server, context);
  async function close(): Promise<void> {
    const closed = context.io.close();
    const cut = setInterval(() => server.closeAllConnections(), 100);
    await closed.finally(() => clearInterval(cut));
  }

  const leadership = new Leadership(context, features, beginTerm);
  await leadership.start().catch(async (error: unknown) => {
    await close();
    throw error;
  });
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const running = Promise.all([
    leadership.run(stopping.signal),
    ...features.map((feature) => feature.runUnprepared?.(stopping.signal)),
    ...features.map((feature) => runFeature(context, feature, stopping.signal)),
  ]);

  return {
    url: urlOf(server, context),
    startLoad: (request) => startLoad(context, request),
    makeSignInSecret: (lifeMs) => makeSignInSecret(context, lifeMs, stopping.signal),
    unfinishedMedia: () =>
      everyItem((page) =>
        listMedia(options.bus.db, { ...page, state: 'unfinished', sort: 'started', order: 'desc' }),
      ),
    onTimeout: (listener) => void timeoutListeners.push(listener),
    async stop() {
      stopping.abort();
      await Promise.all([running, close()]);
    },
  };
}
