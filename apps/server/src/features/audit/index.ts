import type { Context, Feature } from '../../context/index.js';
import { TALLIES_EACH } from '../../store/audit/verify.js';
import { pruneAudit } from './retention.js';
import { auditRoutes } from './routes.js';
import { newestEntries } from './store.js';

/** A case can reach court years after its media was loaded. */
const DEFAULT_RETENTION_MS = 3650 * 86_400_000;

export function audit(context: Context): Feature {
  const { bus, options } = context;
  const keepMs = options.auditRetentionMs ?? DEFAULT_RETENTION_MS;
  async function prune(): Promise<void> {
    // A trickle is left for the next round, or each round would chase its own record.
    while ((await pruneAudit(bus.db, { keepMs, talliesEach: TALLIES_EACH })) >= 1000);
  }
  return {
    endpoints: auditRoutes(context),
    topics: { audit: newestEntries },
    leaderTasks: [{ everyMs: 3_600_000, run: prune }],
  };
}
