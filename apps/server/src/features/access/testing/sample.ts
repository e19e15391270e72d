import { z } from 'zod';
import type { Route } from '#contract';

interface Shape {
  type?: string;
  format?: string;
  pattern?: string;
  const?: unknown;
  enum?: unknown[];
  minimum?: number;
  minLength?: number;
  'x-names'?: string;
  properties?: Record<string, Shape>;
  required?: string[];
  items?: Shape;
  anyOf?: Shape[];
  oneOf?: Shape[];
}

export const shapeOf = (schema: z.ZodType) =>
  z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) as Shape;

function sampleOf(shape: Shape, queue: () => string): unknown {
  const choices = shape.anyOf ?? shape.oneOf;
  if (choices) return sampleOf(choices[0]!, queue);
  if (shape['x-names'] === 'queue') return queue();
  if (shape.enum || 'const' in shape) return shape.const ?? shape.enum![0];
  if (shape.type === 'array') return [sampleOf(shape.items!, queue)];
  if (shape.type === 'boolean') return false;
  if (shape.type === 'number' || shape.type === 'integer') return Math.max(1, shape.minimum ?? 1);
  if (shape.format === 'uuid') return '00000000-0000-4000-8000-00000000abcd';
  if (shape.type === 'string') return '7'.repeat(shape.minLength ?? 1);
  const wanted = Object.entries(shape.properties ?? {}).filter(
    ([key, inner]) =>
      shape.required?.includes(key) || JSON.stringify(inner).includes('"x-names":"queue"'),
  );
  return Object.fromEntries(wanted.map(([key, inner]) => [key, sampleOf(inner, queue)]));
}

/** A request with the required fields and every field that names a queue. It names nothing that exists. */
export function sampleRequest(route: Route, queue = () => 'no-such-queue') {
  const part = (schema?: z.ZodType) =>
    schema && (sampleOf(shapeOf(schema), queue) as Record<string, unknown>);
  return { params: part(route.params), query: part(route.query), body: part(route.body) };
}
