import type { ServerOptions } from '#server';
import type { Settings } from '../settings/index.js';
import { contentTypeNamed } from './content-types.js';
import { shownSettings } from './shown-settings.js';
import { readTls } from './tls.js';

/** Every setting that the server sees, for both `les up` and `les serve`. See also open-bus.ts. */
export function serverOptionsOf(settings: Settings): Omit<ServerOptions, 'bus' | 'log' | 'token'> {
  return {
    host: settings.host,
    port: settings.port,
    basePath: settings.basePath,
    mediaFolders: settings.mediaFolders,
    readOnly: settings.readOnly,
    tls: readTls(settings),
    trustedProxies: settings.trustedProxies,
    userHeader: settings.userHeader,
    signInLifetimeMs: settings.signInLifetime,
    auditRetentionMs: settings.auditRetention,
    shownSettings: shownSettings(settings),
    observe: settings.observe,
    etlTimeoutMs: settings.etlTimeout,
    etlTimeoutsMs: settings.etlTimeouts,
    settleMs: settings.settle,
    finishStalledAfterMs: settings.finishStalledAfter,
    alertAfterMs: settings.alertAfter,
    lowSpaceBytes: settings.lowSpace,
    webhooks: settings.webhooks,
    publicUrl: settings.publicUrl,
    unopenedTypes: settings.unopenedTypes.map((name) => contentTypeNamed(name, 'unopenedTypes')),
    counts: settings.counts,
    countsByEtl: settings.countsByEtl,
    etls: settings.etls,
    namesUrl: settings.namesUrl,
    namesQuery: settings.namesQuery,
    buses: settings.buses,
  };
}
