import { CONTENT_TYPES, type ContentType } from '#etl';
import type { ServerOptions } from '#server';
import { didYouMean, UsageError } from '../process/usage-error.js';
import type { Settings } from '../settings/index.js';
import { shownSettings } from './shown-settings.js';
import { readTls } from './tls.js';

function contentTypeNamed(name: string): number {
  const names = Object.keys(CONTENT_TYPES) as ContentType[];
  const found = names.find((each) => each.toLowerCase() === name.toLowerCase().replace(/^\./, ''));
  if (found) return CONTENT_TYPES[found];
  throw new UsageError(`unopenedTypes: there is no type "${name}".${didYouMean(name, names)}`);
}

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
    signInLifetimeMs: settings.signInLifetime,
    auditRetentionMs: settings.auditRetention,
    shownSettings: shownSettings(settings),
    observe: settings.observe,
    etlTimeoutMs: settings.etlTimeout,
    etlTimeoutsMs: settings.etlTimeouts,
    settleMs: settings.settle,
    finishStalledAfterMs: settings.finishStalledAfter,
    alertAfterMs: settings.alertAfter,
    webhooks: settings.webhooks,
    unopenedTypes: settings.unopenedTypes.map(contentTypeNamed),
    counts: settings.counts,
    countsByEtl: settings.countsByEtl,
    etls: settings.etls,
    namesUrl: settings.namesUrl,
    namesQuery: settings.namesQuery,
    buses: settings.buses,
  };
}
