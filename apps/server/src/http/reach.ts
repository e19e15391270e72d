import { z } from 'zod';
import type { Sql } from '#bus';
import { decide, routes, type Reach, type Route } from '#contract';
import type { Actor } from '../store/access/directory.js';
import { queuesOfDeadLetters, tasksOfRun } from '../store/access/subjects.js';

export type Parts = Partial<Record<'params' | 'query' | 'body', unknown>>;

interface Shape {
  'x-names'?: string;
  properties?: Record<string, Shape>;
  items?: Shape;
  anyOf?: Shape[];
  oneOf?: Shape[];
  allOf?: Shape[];
}

/** The path to each field that names a queue or a task. Null stands for every item of a list. */
function pathsIn(shape: Shape): (string | null)[][] {
  if (shape['x-names']) return [[]];
  return [
    ...Object.entries(shape.properties ?? {}).flatMap(([key, inner]) =>
      pathsIn(inner).map((path) => [key, ...path]),
    ),
    ...(shape.items ? pathsIn(shape.items).map((path) => [null, ...path]) : []),
    ...[shape.anyOf, shape.oneOf, shape.allOf].flatMap(
      (choices) => choices?.flatMap(pathsIn) ?? [],
    ),
  ];
}

const found = new WeakMap<Route, (string | null)[][]>();

export function namingFields(route: Route): (string | null)[][] {
  if (!found.has(route)) {
    const paths = (['params', 'query', 'body'] as const).flatMap((part) => {
      const shape =
        route[part] && z.toJSONSchema(route[part], { io: 'input', unrepresentable: 'any' });
      return pathsIn((shape ?? {}) as Shape).map((path) => [part, ...path]);
    });
    found.set(route, paths);
  }
  return found.get(route)!;
}

function valuesAt(value: unknown, [key, ...rest]: (string | null)[]): unknown[] {
  if (key === undefined) return [value];
  if (key !== null) return valuesAt((value as Record<string, unknown> | undefined)?.[key], rest);
  return Array.isArray(value) && value.length > 0
    ? value.flatMap((item) => valuesAt(item, rest))
    : [undefined];
}

type LookUp = (sql: Sql, request: Parts) => Promise<string[]> | undefined;

const oneLetter: LookUp = (sql, { params }) =>
  queuesOfDeadLetters(sql, [(params as { id: string }).id]);
const oneRun: LookUp = (sql, { params }) => tasksOfRun(sql, (params as { id: string }).id);
const chosenLetters: LookUp = (sql, { body }) => {
  const { ids } = body as { ids?: string[] };
  return ids && queuesOfDeadLetters(sql, ids);
};

const plainName: LookUp = (_sql, { params }) => {
  const { pattern } = params as { pattern: string };
  return /[*?]/.test(pattern) ? undefined : Promise.resolve([pattern]);
};

/** Routes that name their queue or task in another way, such as by the id of what belongs to it. */
const LOOK_UPS = new Map<Route, LookUp>([
  [routes.getDeadLetter, oneLetter],
  [routes.retryDeadLetter, oneLetter],
  [routes.discardDeadLetter, oneLetter],
  [routes.retryDeadLetters, chosenLetters],
  [routes.discardDeadLetters, chosenLetters],
  [routes.replaceQueueSettings, plainName],
  [routes.changeQueueSettings, plainName],
  [routes.removeQueueSettings, plainName],
  [routes.getMaintenanceRun, oneRun],
  [routes.cancelMaintenanceRun, oneRun],
]);

/** The queues or tasks that a valid request reaches. In doubt, every one. */
export async function reachOf(sql: Sql, route: Route, request: Parts): Promise<Reach> {
  const lookedUp = await LOOK_UPS.get(route)?.(sql, request);
  if (lookedUp) return lookedUp;
  const named = namingFields(route).flatMap((path) => valuesAt(request, path));
  if (named.length > 0 && named.every((name) => typeof name === 'string')) return named;
  return route.scope === undefined ? 'every' : 'some';
}

/** A route's answer without the items of queues or tasks that the actor may not see. */
export function visiblePart(actor: Actor, route: Route, answer: unknown): unknown {
  if (typeof route.scope !== 'object' || actor.rules.length === 0) return answer;
  const { list, by } = route.scope;
  const whole = answer as Record<string, Record<string, string | null>[]>;
  const visible = whole[list]!.filter(
    (item) => decide(actor, route, typeof item[by] === 'string' ? [item[by]] : 'some').allowed,
  );
  return { ...whole, [list]: visible };
}
