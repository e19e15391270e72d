import { changeRules, removeRoute, saveRoute, type Route, type Sql } from '#bus';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, HttpError } from '../../http/index.js';
import { onlyPage, pageByName, recordPlanChange } from '../../store/index.js';
import { keyOf, knownRoutes, knownTypes } from './known.js';

export function routingRoutes(context: Context): Endpoint[] {
  const { bus } = context;
  const typeNames = async (sql: Sql): Promise<Map<number, string>> =>
    new Map(
      (await knownTypes(context, sql)).toReversed().map(({ number, name }) => [number, name]),
    );
  const inWords = async (sql: Sql, { fileType, queue }: Route): Promise<string> =>
    `the route of ${(await typeNames(sql)).get(fileType) ?? `type ${fileType}`} to the queue “${queue}”`;
  return [
    endpoint(routes.listRoutes, async ({ query }) => {
      const keyed = (await knownRoutes(bus, bus.db)).map((route) => ({
        name: keyOf(route),
        route,
      }));
      const { items, next } = pageByName(keyed, query);
      const names = await typeNames(bus.db);
      return {
        items: items.map(({ route }) => ({
          ...route,
          typeName: names.get(route.fileType) ?? null,
        })),
        next,
      };
    }),
    endpoint(routes.listFileTypes, async () => onlyPage(await knownTypes(context, bus.db))),
    endpoint(routes.saveRoute, async ({ params, body: { selector = null }, actor }) => {
      await changeRules(bus, async (sql) => {
        await saveRoute(bus, sql, params, selector);
        const condition = selector === null ? 'with no selector' : `with the selector ${selector}`;
        await recordPlanChange(
          sql,
          `${actor.name} set ${await inWords(sql, params)}, ${condition}.`,
          params.routeId,
        );
      });
    }),
    endpoint(routes.removeRoute, async ({ params, actor }) => {
      await changeRules(bus, async (sql) => {
        const route = (await knownRoutes(bus, sql)).find((each) => keyOf(each) === keyOf(params));
        const { etl, readOnly } = found(
          route,
          `route for type ${params.fileType} to “${params.queue}” in configuration ${params.routeId}`,
        );
        if (readOnly)
          throw new HttpError(409, 'This route is in the names database, which Les never changes.');
        // Loads would then end as complete without an ETL that the registry says they need.
        if (etl)
          throw new HttpError(
            409,
            `The ETL ${etl} declares this route. Give it a selector, or retire the ETL.`,
          );
        await removeRoute(bus, sql, params);
        await recordPlanChange(
          sql,
          `${actor.name} removed ${await inWords(sql, params)}.`,
          params.routeId,
        );
      });
    }),
  ];
}
