import { readRegistry, type Sql } from '#bus';
import type { EtlBacklog, Page } from '#contract';
import { pageByName, readQueues } from '../../store/index.js';

/** An ETL whose queue has not been measured is left out. */
export async function listBacklogs(
  sql: Sql,
  paging: { limit: number; cursor?: string },
): Promise<Page<EtlBacklog>> {
  const queues = new Map((await readQueues(sql)).map((queue) => [queue.name, queue]));
  const backlogs = new Map<string, EtlBacklog>();
  for (const { name, queue } of await readRegistry(sql)) {
    const measured = queues.get(queue);
    if (!measured) continue;
    const { waiting, inFlight, estimated, workRate: rate, drainSeconds } = measured;
    const figures = { backlog: waiting + inFlight, estimated, rate, drainSeconds };
    backlogs.set(JSON.stringify([name, queue]), { name, queue, ...figures });
  }
  const { items, next } = pageByName(
    [...backlogs].map(([name, etl]) => ({ name, etl })),
    paging,
  );
  return { items: items.map(({ etl }) => etl), next };
}
