import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { endpoint } from '../http/endpoint.js';
import { pruneAudit } from './retention.js';
import { listAudit, newestEntries } from './store.js';

/** A case can reach court years after its media was loaded. */
const DEFAULT_RETENTION_MS = 3650 * 86_400_000;

export function audit({ bus, options }: Context): Feature {
  const retention = {
    keepMs: options.auditRetentionMs ?? DEFAULT_RETENTION_MS,
    talliesEach: 100_000,
  };
  async function prune(): Promise<void> {
    // A trickle is left for the next round, or each round would chase its own record.
    while ((await pruneAudit(bus.db, retention)) >= 1000);
  }
  return {
    name: 'audit',
    endpoints: [endpoint(routes.listAudit, ({ query }) => listAudit(bus.db, query))],
    topics: { audit: newestEntries },
    chores: [{ everyMs: 3_600_000, run: prune }],
  };
}
