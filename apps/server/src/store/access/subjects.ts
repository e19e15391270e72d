import type { Sql } from '#bus';

export async function queuesOfDeadLetters(sql: Sql, ids: string[]): Promise<string[]> {
  const { rows } = await sql.query<{ queue: string }>(
    'SELECT DISTINCT queue FROM les.dead_letter WHERE id = ANY($1)',
    [ids],
  );
  return rows.map(({ queue }) => queue);
}

export async function tasksOfRun(sql: Sql, id: string): Promise<string[]> {
  const { rows } = await sql.query<{ task: string }>(
    'SELECT task FROM les.maintenance_run WHERE id = $1',
    [id],
  );
  return rows.map(({ task }) => task);
}
