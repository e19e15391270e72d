import { readRegistry, setAsideUnclaimed, unregisterEtl, workQueues, type Bus } from '#bus';
import { recordPlanChange } from '../../store/index.js';

/**
 * Takes an ETL out of the registry. Unless another serves its queue, what waits there becomes dead
 * letters, so that the loads which waited for it can end and name each file. False if there is none.
 */
export async function retireEtl(
  bus: Bus,
  which: Parameters<typeof unregisterEtl>[2],
  by: string,
): Promise<boolean> {
  const { db } = bus;
  const retired = await db.transaction(async (sql) => {
    const removed = await unregisterEtl(bus, sql, which);
    for (const { name, routeId } of removed)
      await recordPlanChange(sql, `${by} retired the ETL ${name}.`, routeId);
    return removed;
  });
  const [registry, queues] = [await readRegistry(db), await workQueues(bus, db)];
  for (const { name, queue } of retired) {
    if (!queues.includes(queue) || registry.some((etl) => etl.queue === queue)) continue;
    const why = { etl: name, reason: `${name} had not processed it when ${by} retired that ETL.` };
    while ((await db.transaction((sql) => setAsideUnclaimed(bus, sql, queue, null, why))) > 0);
  }
  return retired.length > 0;
}
