import type { Sql } from '#bus';
import { HttpError } from '../../../http/index.js';

/** Every node holds all of these in memory. */
const LIMITS = {
  users: ['les.access_user', 1000],
  groups: ['les.access_group', 200],
  rules: ['les.access_rule', 1000],
  tokens: ["les.access_key WHERE kind = 'token'", 5000],
} as const;

/** Call it after adding one, in the same transaction. */
export async function keepWithinLimit(sql: Sql, what: keyof typeof LIMITS): Promise<void> {
  const [rows, most] = LIMITS[what];
  const { rowCount } = await sql.query(`SELECT FROM ${rows} OFFSET ${most} LIMIT 1`);
  if (rowCount > 0)
    throw new HttpError(409, `There may be at most ${most} ${what}. Remove one first.`);
}
