import { changeRules, describeRoutes, removeRoute, saveRoute, type Route } from '#bus';
import { routes } from '#contract';
import { CONTENT_TYPES } from '#etl';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, HttpError } from '../../http/index.js';
import { onlyPage, pageByName, recordPlanChange } from '../../store/index.js';

const padded = (number: number): string => String(number).padStart(10, '0');
const keyOf = ({ routeId, fileType, queue }: Route): string =>
  padded(routeId) + padded(fileType) + queue;

export function routingRoutes({ bus }: Context): Endpoint[] {
  const types = Object.entries({ ...bus.codec.fileTypes, ...CONTENT_TYPES }).map(
    ([name, number]) => ({ name, number }),
  );
  const nameOf = (type: number): string | null =>
    types.find(({ number }) => number === type)?.name ?? null;
  const inWords = ({ fileType, queue }: Route): string =>
    `the route of ${nameOf(fileType) ?? `type ${fileType}`} to the queue “${queue}”`;
  return [
    endpoint(routes.listRoutes, async ({ query }) => {
      const keyed = (await describeRoutes(bus, bus.db)).map((route) => ({
        name: keyOf(route),
        route,
      }));
      const { items, next } = pageByName(keyed, query);
      return {
        items: items.map(({ route }) => ({ ...route, typeName: nameOf(route.fileType) })),
        next,
      };
    }),
    endpoint(routes.listFileTypes, async () => onlyPage(types)),
    endpoint(routes.saveRoute, async ({ params, body: { selector = null }, actor }) => {
      await changeRules(bus, async (sql) => {
        await saveRoute(bus, sql, params, selector);
        const condition = selector === null ? 'with no selector' : `with the selector ${selector}`;
        await recordPlanChange(
          sql,
          `${actor.name} set ${inWords(params)}, ${condition}.`,
          params.routeId,
        );
      });
    }),
    endpoint(routes.removeRoute, async ({ params, actor }) => {
      await changeRules(bus, async (sql) => {
        const route = (await describeRoutes(bus, sql)).find(
          (each) => keyOf(each) === keyOf(params),
        );
        const { etl } = found(
          route,
          `route for type ${params.fileType} to “${params.queue}” in configuration ${params.routeId}`,
        );
        // Loads would then end as complete without an ETL that the registry says they need.
        if (etl)
          throw new HttpError(
            409,
            `The ETL ${etl} declares this route. Give it a selector, or retire the ETL.`,
          );
        await removeRoute(bus, sql, params);
        await recordPlanChange(sql, `${actor.name} removed ${inWords(params)}.`, params.routeId);
      });
    }),
  ];
}
