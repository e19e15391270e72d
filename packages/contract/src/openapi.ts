import { z } from 'zod';
import { healthChecks } from './health.js';
import { API_PREFIX, successStatus, type Route } from './route.js';
import { problem } from './values.js';

type Json = Record<string, unknown>;
type Operation = Omit<Route, 'action'> & { action?: string };

const IDEMPOTENCY_KEY = {
  name: 'Idempotency-Key',
  in: 'header',
  schema: { type: 'string', maxLength: 200 },
};

function schemaOf(schema: z.ZodType, io: 'input' | 'output'): Json {
  const { $schema: _dialect, ...rest } = z.toJSONSchema(schema, { io, unrepresentable: 'any' });
  return rest;
}

function parametersOf(schema: z.ZodType | undefined, where: 'path' | 'query'): Json[] {
  if (!schema) return [];
  const { properties = {}, required = [] } = schemaOf(schema, 'input') as {
    properties?: Json;
    required?: string[];
  };
  return Object.entries(properties).map(([name, value]) => ({
    name,
    in: where,
    required: required.includes(name),
    schema: value,
  }));
}

function contentOf({ response, produces }: Operation): Json {
  if (response)
    return { content: { 'application/json': { schema: schemaOf(response, 'output') } } };
  return produces ? { content: { [produces]: {} } } : {};
}

function operationOf(operationId: string, route: Operation, basePath: string): Json {
  return {
    operationId,
    summary: route.summary,
    ...(route.atRoot && { servers: [{ url: basePath || '/' }] }),
    'x-action': route.action,
    'x-role': route.role,
    ...(route.role === 'anyone' && { security: [] }),
    parameters: [
      ...parametersOf(route.params, 'path'),
      ...parametersOf(route.query, 'query'),
      ...(route.idempotent ? [IDEMPOTENCY_KEY] : []),
    ],
    ...(route.body && {
      requestBody: {
        required: !route.body.safeParse({}).success,
        content: { 'application/json': { schema: schemaOf(route.body, 'input') } },
      },
    }),
    responses: {
      [successStatus(route)]: { description: 'Success', ...contentOf(route) },
      default: { $ref: '#/components/responses/Problem' },
    },
  };
}

export function openApiDocument(
  routes: Record<string, Route>,
  version: string,
  basePath = '',
): { openapi: string } & Json {
  const paths: Record<string, Json> = {};
  for (const [name, route] of Object.entries<Operation>({ ...routes, ...healthChecks })) {
    (paths[route.path.replace(/:(\w+)/g, '{$1}')] ??= {})[route.method] = operationOf(
      name,
      route,
      basePath,
    );
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Les', version },
    servers: [{ url: basePath + API_PREFIX }],
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: {
        Problem: {
          description: 'What went wrong',
          content: { 'application/problem+json': { schema: schemaOf(problem, 'output') } },
        },
      },
    },
  };
}
