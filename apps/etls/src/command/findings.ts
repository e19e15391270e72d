import { z } from 'zod';
import { ProgramFault } from './failure.js';

/** One value, several or none. Python's None is an ordinary way to say that there is none. */
const some = <T extends z.ZodType>(item: T) =>
  z.preprocess((given) => [given ?? []].flat(), z.array(item)).default([]);

const words = z.string().trim().min(1);

// A time without a zone is refused, since it would depend on the machine that reads it.
const time = z.iso
  .datetime({ offset: true, error: 'expected a time with a zone, such as 2024-05-01T09:30:00Z' })
  .transform((text) => new Date(text))
  .refine((date) => date.getUTCFullYear() >= 1601, 'expected a time from 1601 on');

const tag = z.preprocess(
  (given) => (typeof given === 'string' ? { name: given } : given),
  z.strictObject({ name: words, reason: z.string().optional() }),
);

const event = z.strictObject({
  title: words,
  start: time,
  end: time.optional(),
  description: z.string().optional(),
});

const findings = z.strictObject({
  tag: some(tag),
  event: some(event),
  problem: some(words),
  note: some(words),
});

const reply = findings.extend({
  id: z.number(),
  text: z.string().nullish(),
  error: z.string().nullish(),
});

export type Findings = z.output<typeof findings>;
export type Reply = z.output<typeof reply>;

const excerptOf = (text: string) => (text.length > 200 ? `${text.slice(0, 200)}…` : text);

function parse<T>(schema: z.ZodType<T>, line: string): T {
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch {
    throw new ProgramFault(`printed a line that is not JSON: “${excerptOf(line)}”`);
  }
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0]!;
  const field = path.filter((part) => typeof part === 'string').join('.');
  const fault = excerptOf(field ? `${field}: ${message}` : message);
  throw new ProgramFault(`printed a line that Les cannot use (${fault}): “${excerptOf(line)}”`);
}

export const parseFindings = (line: string): Findings => parse(findings, line);
export const parseReply = (line: string): Reply => parse(reply, line);
