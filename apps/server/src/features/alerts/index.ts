import type { Context, Feature } from '../../context/index.js';
import { HealthCheck } from './health-check.js';
import { noteErrors, reviewErrors } from './load-errors.js';
import { noteFinishes, noteTimeouts, review } from './review.js';
import { alertRoutes } from './routes.js';
import { fingerprintAlerts, pruneAlerts } from './store/alerts.js';
import { pruneFlaps } from './store/flaps.js';
import { deliverWebhooks } from './webhooks/deliver.js';
import { pruneOutbox } from './webhooks/outbox.js';
import { webhookRoutes } from './webhooks/routes.js';
import { describeWebhooks } from './webhooks/store.js';

const CATCH_UP_MS = 5 * 60_000;

export function alerts(context: Context): Feature {
  const { db } = context.bus;
  const webhooks = context.options.webhooks ?? [];
  let ledForMs = 0;
  return {
    endpoints: [...alertRoutes(context), ...webhookRoutes(context)],
    topics: { alerts: fingerprintAlerts, webhooks: (sql) => describeWebhooks(sql, webhooks) },
    async duringStep(sql, step) {
      await noteFinishes(sql, step);
      await noteErrors(sql, step);
      await noteTimeouts(sql, step);
    },
    afterStep({ state }) {
      ledForMs = state.now - state.resumedAt;
    },
    leaderTasks: [
      { everyMs: 500, run: () => review(db, { catchingUp: ledForMs < CATCH_UP_MS }) },
      { everyMs: 2000, run: () => reviewErrors(db) },
      { everyMs: 600_000, run: () => pruneAlerts(db) },
      { everyMs: 600_000, run: () => pruneFlaps(db) },
      { everyMs: 600_000, run: () => pruneOutbox(db, webhooks) },
    ],
    runUnprepared: (signal) => new HealthCheck(context).run(signal),
    run: (signal) => deliverWebhooks(context, signal),
  };
}
