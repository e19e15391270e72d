import { copyQueueOf, readBridges, type Sql } from '#bus';
import type { Bridge } from '#contract';

export async function describeBridges(sql: Sql): Promise<Bridge[]> {
  const bridges = (await readBridges(sql)).map((bridge) => ({
    ...bridge,
    copyQueue: copyQueueOf(bridge),
    trouble: null,
  }));
  const distant = bridges.filter(({ bus }) => bus !== null).map(({ copyQueue }) => copyQueue);
  if (distant.length === 0) return bridges;
  const { rows } = await sql.query<{ queue: string; trouble: string | null }>(
    `SELECT DISTINCT ON (queue) queue, trouble FROM les.worker
     WHERE queue = ANY($1) AND exited_at IS NULL ORDER BY queue, started_at DESC`,
    [distant],
  );
  return bridges.map((bridge) => ({
    ...bridge,
    trouble: rows.find(({ queue }) => queue === bridge.copyQueue)?.trouble ?? null,
  }));
}
