import type { ServerOptions } from '#server';
import type { Settings } from '../settings/index.js';

/** Every setting that the server sees, for both `les up` and `les serve`. See also open-bus.ts. */
export function serverOptionsOf(settings: Settings): Omit<ServerOptions, 'bus' | 'log' | 'token'> {
  return {
    host: settings.host,
    port: settings.port,
    basePath: settings.basePath,
    mediaFolders: settings.mediaFolders,
    observe: settings.observe,
    etlTimeoutMs: settings.etlTimeout,
    etlTimeoutsMs: settings.etlTimeouts,
    settleMs: settings.settle,
    finishStalledAfterMs: settings.finishStalledAfter,
    counts: settings.counts,
    etls: settings.etls,
    buses: settings.buses,
  };
}
