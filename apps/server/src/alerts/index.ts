import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { endpoint } from '../http/endpoint.js';
import { found, HttpError } from '../http/problem.js';
import { Lookout } from './lookout.js';
import { noteFinishes, review } from './review.js';
import { ALERT_MIGRATIONS } from './schema.js';
import { createSilence, endSilence, listSilences } from './silences.js';
import { acknowledge, fingerprintAlerts, listAlerts, pruneAlerts, readAlert } from './store.js';

const CATCH_UP_MS = 5 * 60_000;

export function alerts(context: Context): Feature {
  const {
    bus: { db },
    node,
  } = context;
  let ledForMs = 0;

  return {
    name: 'alerts',
    migrations: ALERT_MIGRATIONS,
    endpoints: [
      endpoint(routes.listAlerts, async ({ query }) => {
        const { outage } = node;
        if (outage && query.state !== 'cleared' && (query.kind ?? outage.kind) === outage.kind) {
          return { items: [outage], next: null };
        }
        return listAlerts(db, query);
      }),
      endpoint(routes.acknowledgeAlert, async ({ params: { id }, actor }) => {
        await acknowledge(db, id, actor.name);
        const alert = found(await readAlert(db, id), `alert ${id}`);
        if (!alert.acknowledgedAt) throw new HttpError(409, 'This alert has cleared already.');
        return alert;
      }),
      endpoint(routes.listSilences, async () => ({ items: await listSilences(db), next: null })),
      endpoint(routes.createSilence, ({ body, actor }) => createSilence(db, body, actor.name)),
      endpoint(routes.endSilence, ({ params }) => endSilence(db, params.id)),
    ],
    topics: { alerts: fingerprintAlerts },
    duringStep: noteFinishes,
    afterStep({ state }) {
      ledForMs = state.now - state.resumedAt;
    },
    chores: [
      { everyMs: 500, run: () => review(db, { catchingUp: ledForMs < CATCH_UP_MS }) },
      { everyMs: 600_000, run: () => pruneAlerts(db) },
    ],
    runsUnprepared: true,
    run: (signal) => new Lookout(context).run(signal),
  };
}
