import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, HttpError } from '../../http/index.js';
import { onlyPage } from '../../store/index.js';
import { acknowledge, listAlerts, readAlert } from './store/alerts.js';
import { createSilence, endSilence, listSilences } from './store/silences.js';

/** Ids mean little to whoever reads the audit log, so it gets the first titles too. */
const TITLES_AUDITED = 5;

export function alertRoutes({ bus: { db }, node }: Context): Endpoint[] {
  return [
    endpoint(routes.listAlerts, async ({ query }) => {
      const { outage } = node;
      if (outage && query.state !== 'cleared' && (query.kind ?? outage.kind) === outage.kind) {
        return onlyPage([outage]);
      }
      return listAlerts(db, query);
    }),
    endpoint(routes.acknowledgeAlert, async ({ params: { id }, actor, entry }) => {
      await acknowledge(db, [id], actor.name);
      const alert = found(await readAlert(db, id), `alert ${id}`);
      if (!alert.acknowledgedAt) throw new HttpError(409, 'This alert has cleared already.');
      entry.target = { alert: alert.title, ...entry.target };
      return alert;
    }),
    endpoint(routes.acknowledgeAlerts, async ({ body, actor, entry }) => {
      const titles = await acknowledge(db, body.ids, actor.name);
      entry.target = { alerts: titles.slice(0, TITLES_AUDITED).join(' '), ...entry.target };
      return { count: titles.length };
    }),
    endpoint(routes.listSilences, async () => onlyPage(await listSilences(db))),
    endpoint(routes.createSilence, ({ body, actor }) => createSilence(db, body, actor.name)),
    endpoint(routes.endSilence, ({ params }) => endSilence(db, params.id)),
  ];
}
