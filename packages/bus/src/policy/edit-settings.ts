import type { Sql } from '../db/database.js';
import type { SettingsRule } from './queue-settings.js';

export async function readSettingsRules(sql: Sql): Promise<SettingsRule[]> {
  const { rows } = await sql.query<SettingsRule>(
    'SELECT pattern, settings FROM les.queue_setting ORDER BY pattern',
  );
  return rows;
}

/** Replaces a pattern's settings, or with `keepOthers` changes only those that are given. */
export async function saveSettingsRule(
  sql: Sql,
  { pattern, settings }: SettingsRule,
  keepOthers = false,
): Promise<SettingsRule> {
  const { rows } = await sql.query<SettingsRule>(
    `INSERT INTO les.queue_setting AS s VALUES ($1, $2) ON CONFLICT (pattern) DO UPDATE
       SET settings = CASE WHEN $3 THEN s.settings ELSE '{}' END || excluded.settings
     RETURNING pattern, settings`,
    [pattern, JSON.stringify(settings), keepOthers],
  );
  return rows[0]!;
}

/** Returns whether there was one. */
export async function removeSettingsRule(sql: Sql, pattern: string): Promise<boolean> {
  const { rowCount } = await sql.query('DELETE FROM les.queue_setting WHERE pattern = $1', [
    pattern,
  ]);
  return rowCount > 0;
}
