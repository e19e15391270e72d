import type { z } from 'zod';

export const ROLES = ['viewer', 'operator', 'administrator'] as const;
export type Role = (typeof ROLES)[number];

export const API_PREFIX = '/api/v1';

/** One operation of the HTTP API. Validation, types, access and OpenAPI all derive from it. */
export interface Route {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** Below the API prefix, with `:name` for each parameter. */
  path: string;
  summary: string;
  /**
   * The name that access rules and the audit log know it by, such as `media.retry`. A `:name` in it
   * stands for that parameter: see `actionOf`.
   */
  action: string;
  /** The least role that may call it; `anyone` needs no credentials. */
  role: Role | 'anyone';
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

export function successStatus(definition: Route): number {
  return definition.status ?? (definition.response || definition.produces ? 200 : 204);
}

/** The action of one call, such as `maintenance.delete-media`. */
export function actionOf(definition: Route, params: Record<string, unknown>): string {
  return definition.action.replace(/:(\w+)/g, (_, name: string) => String(params[name]));
}

/** The address of a call, from the API prefix on, with every value escaped. */
export function addressOf(
  definition: Route,
  request: { params?: unknown; query?: unknown } = {},
): string {
  const params = (request.params ?? {}) as Record<string, unknown>;
  const path = definition.path.replace(/:(\w+)/g, (_, name: string) =>
    encodeURIComponent(String(params[name])),
  );
  const query = Object.entries(request.query ?? {})
    .filter(([, value]) => value !== undefined && value !== null && value !== '')
    .map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`)
    .join('&');
  return `${API_PREFIX}${path}${query ? `?${query}` : ''}`;
}
