import { readRegistry, type Sql } from '#bus';
import { routes, type EtlProcesses } from '#contract';
import type { EtlName } from '../../context/etl-runner.js';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, HttpError } from '../../http/index.js';

async function findRegistered(sql: Sql, name: string, only?: string): Promise<EtlName> {
  const named = (await readRegistry(sql)).filter(
    (etl) => etl.name === name && etl.queue === (only ?? etl.queue),
  );
  const [queue, ...others] = new Set(named.map((etl) => etl.queue));
  if (queue === undefined) {
    const where = only === undefined ? '' : ` on the queue ${only}`;
    throw new HttpError(404, `No ETL named ${name} is registered${where}.`);
  }
  if (others.length === 0) return { name, queue };
  const queues = [queue, ...others].join(', ');
  throw new HttpError(409, `Several ETLs are named ${name}. Give one of their queues: ${queues}.`);
}

export function processRoutes({ bus, options: { pool, startCommand } }: Context): Endpoint[] {
  async function describe(etl: EtlName, modulePath?: string): Promise<EtlProcesses> {
    const count = pool?.countOf(etl) ?? null;
    const most = pool && count !== null ? await pool.mostOf(etl) : null;
    return { ...etl, count, most, command: startCommand?.(etl, modulePath) ?? null };
  }

  function whyNotOurs(etl: EtlName): string {
    if (pool)
      return `"les up" does not run ${etl.name}. Add its module to the setting processes, or its program to the setting commands.`;
    const command = startCommand?.(etl);
    const advice = command ? `Start one with: ${command}` : `Start ${etl.name} on its own machine.`;
    return `Only "les up" runs ETL processes. ${advice}`;
  }

  return [
    endpoint(routes.getProcesses, async ({ params, query }) =>
      describe(await findRegistered(bus.db, params.name, query.queue), query.module),
    ),
    endpoint(routes.setProcesses, async ({ params, query, body }) => {
      const etl = await findRegistered(bus.db, params.name, query.queue);
      if (pool?.countOf(etl) === undefined) throw new HttpError(409, whyNotOurs(etl));
      const outcome = await pool.setCount(etl, body.count);
      if (outcome) throw new HttpError(409, outcome.refused);
      return describe(etl);
    }),
  ];
}
