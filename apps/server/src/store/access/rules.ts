import { v7 as uuidv7 } from 'uuid';
import type { Sql } from '#bus';
import type { Parsed, routes, Rule } from '#contract';

const COLUMNS = 'id, effect, user_name AS "user", group_name AS "group", action, queue, task';

export async function readRules(sql: Sql): Promise<Rule[]> {
  return (await sql.query<Rule>(`SELECT ${COLUMNS} FROM les.access_rule ORDER BY id`)).rows;
}

/** A rule is never there twice, so removing it always has its effect. */
export async function insertRule(
  sql: Sql,
  rule: Parsed<typeof routes.createRule, 'body'>,
): Promise<Rule> {
  const { rows } = await sql.query<Rule>(
    `WITH same AS (
       SELECT * FROM les.access_rule WHERE (effect, user_name, group_name, action, queue, task)
         IS NOT DISTINCT FROM ($2::text, $3::text, $4::text, $5::text, $6::text, $7::text)
     ), added AS (
       INSERT INTO les.access_rule SELECT $1, $2, $3, $4, $5, $6, $7 WHERE NOT EXISTS (TABLE same)
       RETURNING *
     )
     SELECT ${COLUMNS} FROM (TABLE same UNION ALL TABLE added) r`,
    [uuidv7(), rule.effect, rule.user, rule.group, rule.action, rule.queue, rule.task],
  );
  return rows[0]!;
}

export async function deleteRule(sql: Sql, id: string): Promise<Rule | undefined> {
  return (
    await sql.query<Rule>(`DELETE FROM les.access_rule WHERE id = $1 RETURNING ${COLUMNS}`, [id])
  ).rows[0];
}
