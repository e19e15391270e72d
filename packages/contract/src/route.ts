import type { z } from 'zod';

export const ROLES = ['viewer', 'operator', 'administrator'] as const;
export type Role = (typeof ROLES)[number];

export const API_PREFIX = '/api/v1';

/** What it takes to use a route or a socket event. The server enforces it; no handler has to. */
export interface Guard {
  /**
   * The name that access rules and the audit log know it by, such as `media.retry`. A `:name` in it
   * stands for that parameter: see `actionOf`.
   */
  action: string;
  /** The least role that may use it; `anyone` needs no credentials. */
  role: Role | 'anyone';
  /** Anything but `get` is a change: audited, and refused in read-only mode. */
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /**
   * Which queues it reaches (tasks, for a `maintenance.` action), for rules that name some. By
   * default, each that the request names in a field of the type `queueName`, wherever that lies; if
   * there is no such field, or one is left out, it is taken to reach them all. Otherwise:
   * - `none`: it concerns no queue and no task.
   * - `{ list, by }`: it answers with that list, from which the server drops each item whose field
   *   `by` names one that the caller may not see.
   * - `each`: the sender asks about each item itself, with `maySee` or `may`.
   */
  scope?: 'none' | 'each' | { list: string; by: string };
  /** Other actions whose effect it has, so that a rule which denies one of them stops it too. */
  includes?: readonly string[];
  /** Tasks that stand for others, with the same consequence. */
  parts?: Record<string, readonly string[]>;
  /** Audit it although it changes nothing, as for a download. */
  audited?: boolean;
}

/** One operation of the HTTP API. Validation, types, access and OpenAPI all derive from it. */
export interface Route extends Guard {
  /** Below the API prefix, with `:name` for each parameter. */
  path: string;
  /** The path lies directly below the base path instead. */
  atRoot?: boolean;
  summary: string;
  params?: z.ZodType;
  query?: z.ZodType;
  body?: z.ZodType;
  /** It reads an `Idempotency-Key` header, and does nothing more for a key that it has seen. */
  idempotent?: boolean;
  /** The JSON that it answers with. Absent for a download, and for 204. */
  response?: z.ZodType;
  /** The media type of a download. */
  produces?: string;
  /** Of a success. The default is 200, or 204 when there is nothing to return. */
  status?: number;
}

export function route<const R extends Route>(definition: R): R {
  return definition;
}

type Part = 'params' | 'query' | 'body';

/** A part of a request after validation, as the server sees it. */
export type Parsed<R extends Route, P extends Part> = R[P] extends z.ZodType
  ? z.output<R[P]>
  : undefined;

/** What a caller supplies. */
export type RequestOf<R extends Route> = {
  [P in Part as R[P] extends z.ZodType ? P : never]?: z.input<R[P]>;
};

export type ResponseOf<R extends Route> = R['response'] extends z.ZodType
  ? z.output<R['response']>
  : void;

export function successStatus(definition: Omit<Route, 'action'>): number {
  return definition.status ?? (definition.response || definition.produces ? 200 : 204);
}

/** The action of one call, such as `maintenance.delete-media`. */
export function actionOf(definition: Guard, params: Record<string, unknown>): string {
  return definition.action.replace(/:(\w+)/g, (_, name: string) => String(params[name]));
}

/**
 * Browsers, `fetch` and proxies resolve a segment of `.` or `..`, even an escaped one. So such a value
 * is sent as `-`, and given in the query as `path.NAME`.
 */
const isDots = (value: unknown): boolean => value === '.' || value === '..';

/** Undoes what `addressOf` does to a parameter that is `.` or `..`. */
export function withDotsRestored(
  params: Record<string, unknown>,
  query: Record<string, unknown>,
): Record<'params' | 'query', Record<string, unknown>> {
  const restored = { params: { ...params }, query: { ...query } };
  for (const [name, value] of Object.entries(params)) {
    if (value !== '-' || !isDots(query[`path.${name}`])) continue;
    restored.params[name] = query[`path.${name}`];
    delete restored.query[`path.${name}`];
  }
  return restored;
}

/** The address of a call, from the API prefix on, with every value escaped. */
export function addressOf(
  definition: Route,
  request: { params?: unknown; query?: unknown } = {},
): string {
  const params = (request.params ?? {}) as Record<string, unknown>;
  const dots: Record<string, unknown> = {};
  const path = definition.path.replace(/:(\w+)/g, (_, name: string) => {
    if (!isDots(params[name])) return encodeURIComponent(String(params[name]));
    dots[`path.${name}`] = params[name];
    return '-';
  });
  const query = Object.entries({ ...(request.query as object | undefined), ...dots })
    .filter(([, value]) => value !== undefined && value !== null && value !== '')
    .map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`)
    .join('&');
  return `${definition.atRoot ? '' : API_PREFIX}${path}${query ? `?${query}` : ''}`;
}
