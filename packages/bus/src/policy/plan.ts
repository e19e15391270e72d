import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { excludedQueues } from '../db/work.js';
import { readRegistry, type RegistryEntry } from '../ledger/registry.js';
import { describeRoutes } from './edit-routes.js';

/** What a load owes one queue. ETLs that share a queue share its work, so they are one entry. */
export interface PlannedEtl extends Pick<
  RegistryEntry,
  'name' | 'queue' | 'stage' | 'mode' | 'kit' | 'opens' | 'dueTypes'
> {
  /** The types of file that it is owed, by its declaration or by a route. */
  routes: { fileType: number; selector: string | null }[];
}

export interface Coverage {
  etl: string;
  queue: string;
  stage: number;
  due: number;
  done: number;
  failed: number;
  skipped: number;
  /** The figures rest on receipts. Otherwise `done` is presumed from the message counts. */
  proved: boolean;
}

/** How far Les has got with giving a streaming ETL a media's files again. */
export interface Rerun {
  queue: string;
  /** The queues whose earlier receipts and errors are still on record. Nothing is sent until none is. */
  toForget: string[];
  /** The last dead letter of the first of those that has been looked at. */
  lastLetter: string | null;
  /** Places in the catalog's order: the last file sent, and the last there was when the rerun began. */
  sentTo: string;
  lastFile: string;
}

/** What a load owes, as fixed when it started. */
export interface Plan {
  /** Null for a load whose start Les did not see. Its plan is made from the registry at its end. */
  started: { by: string; version: string } | null;
  routeId: number;
  etls: PlannedEtl[];
  /** Types of container that the lab does not want opened. */
  unopenedTypes: number[];
  /** Its path was allowed only for lying in a media folder, so no link in it may be followed. */
  confined?: boolean;
  /** An operator has run an ETL over it since it ended, so findings may come a second time. */
  reran?: true;
  /** Set until every file of a rerun has been sent. */
  rerun?: Rerun;
  /** What the latest closing audit found. */
  audited?: { coverage: Coverage[]; files: number; bytes: string };
}

/** The ETLs that a load would need now, with the queues that only a route names. */
export async function currentEtls(bus: Bus, sql: Sql, routeId: number): Promise<PlannedEtl[]> {
  const outside = (await excludedQueues(sql)).add(bus.maintenanceQueue);
  const etls = new Map<string, PlannedEtl & { declaredTypes: readonly number[] }>();
  for (const { name, queue, stage, mode, kit, opens, dueTypes, ...entry } of await readRegistry(
    sql,
  )) {
    if (entry.routeId !== routeId || outside.has(queue)) continue;
    const other = etls.get(queue);
    etls.set(
      queue,
      other
        ? {
            ...other,
            name: `${other.name}, ${name}`,
            kit: other.kit && kit,
            declaredTypes: [...other.declaredTypes, ...entry.fileTypes],
          }
        : {
            name,
            queue,
            stage,
            mode,
            kit,
            opens,
            dueTypes,
            declaredTypes: entry.fileTypes,
            routes: [],
          },
    );
  }
  const controlTypes: number[] = Object.values(bus.codec.fileTypes);
  for (const { fileType, selector, queue, ...route } of await describeRoutes(bus, sql)) {
    if (route.routeId !== routeId || controlTypes.includes(fileType) || outside.has(queue))
      continue;
    if (!etls.has(queue)) {
      const unknown = {
        stage: 0,
        mode: 'streaming',
        kit: false,
        opens: [],
        dueTypes: [],
        declaredTypes: [],
      } as const;
      etls.set(queue, { ...unknown, name: queue, queue, routes: [] });
    }
    etls.get(queue)!.routes.push({ fileType, selector });
  }
  // A declared route that someone deleted from the table is a fault, not a choice: it is still owed.
  return [...etls.values()].map(({ declaredTypes, ...etl }) => {
    const unrouted = declaredTypes.filter(
      (type) =>
        !controlTypes.includes(type) && !etl.routes.some((route) => route.fileType === type),
    );
    return {
      ...etl,
      routes: [...etl.routes, ...unrouted.map((fileType) => ({ fileType, selector: null }))],
    };
  });
}

export async function readPlan(sql: Sql, mediaId: string): Promise<Plan | undefined> {
  const { rows } = await sql.query<{ body: Plan }>(
    'SELECT body FROM les.plan WHERE media_id = $1',
    [mediaId],
  );
  return rows[0]?.body;
}

export async function savePlan(sql: Sql, mediaId: string, plan: Plan): Promise<void> {
  await sql.query(
    'INSERT INTO les.plan VALUES ($1, $2) ON CONFLICT (media_id) DO UPDATE SET body = excluded.body',
    [mediaId, JSON.stringify(plan)],
  );
}
