import { z } from 'zod';

export const guid = z.guid('must be a GUID').toLowerCase();

/** A 64-bit figure, which a JSON number would round. */
export const decimal = z.string().regex(/^\d+$/);

/** An instant on the database's clock. */
export const instant = z.iso.datetime();

export const priority = z
  .number()
  .int()
  .min(0)
  .max(2 ** 31 - 1);

/** Text from a user. PostgreSQL can store neither NUL nor half a surrogate pair. */
export function text(maxLength: number): z.ZodString {
  return z
    .string()
    .max(maxLength)
    .refine((value) => !/[\0\p{Surrogate}]/u.test(value), 'must be text without NUL');
}

export const path = text(32_767).min(1);

export const byId = z.object({ id: guid });

export const pageQuery = z.object({
  limit: z.coerce.number<number>().int().min(1).max(1000).default(100),
  cursor: text(8192).optional(),
});

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export function page<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; next: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), next: z.string().nullable() });
}

/** RFC 9457. */
export const problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.number().int(),
  detail: z.string(),
});
export type Problem = z.infer<typeof problem>;
