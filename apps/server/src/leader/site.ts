import {
  excludedQueues,
  readPostponed,
  readRegistry,
  readRoutes,
  type Bus,
  type Route,
  type Sql,
} from '#bus';
import type { Settings, Site } from '#monitor';
import type { DeclaredEtl } from '../context/index.js';
import { readCopy } from '../store/index.js';
import { readOffHours } from './off-hours.js';

export async function readSite(
  bus: Bus,
  sql: Sql,
  etls: DeclaredEtl[],
  known?: Route[],
): Promise<Site> {
  const excluded = await excludedQueues(sql);
  const registry = (await readRegistry(sql)).filter(({ queue }) => !excluded.has(queue));
  const routes = [
    ...(known ?? (await readRoutes(bus, sql))),
    ...(await readCopy(sql, 'their routes')),
  ];
  const offHours = await readOffHours(sql, etls);
  const { rows: troubles } = await sql.query<Site['troubles'][number]>(
    `SELECT w.queue, w.name, w.trouble FROM les.worker w JOIN les.process p USING (etl_id, pid)
     WHERE w.trouble IS NOT NULL AND p.state IN ('busy', 'idle')`,
  );
  const { mediaComplete } = bus.codec.fileTypes;
  const completionQueues = [
    ...new Set(
      routes.filter(({ fileType }) => fileType === mediaComplete).map(({ queue }) => queue),
    ),
  ];
  const takesWork = (queue: string): boolean =>
    routes.some((route) => route.queue === queue && route.fileType !== mediaComplete) ||
    registry.some((etl) => etl.queue === queue && etl.mode === 'linear');
  const workFreeQueues = [
    bus.maintenanceQueue,
    ...excluded,
    ...completionQueues.filter((queue) => !takesWork(queue)),
  ];
  return {
    registry,
    completionQueues,
    workFreeQueues,
    troubles,
    postponed: await readPostponed(sql),
    ...(offHours.length > 0 && { offHours }),
  };
}

/** The names under which what Les has learnt from earlier loads is kept. */
export const WAYS_FOUND = 'ways of counting';
export const STAGE_TIMES = 'stage times';

export async function publish(sql: Sql, name: string, value: unknown): Promise<void> {
  await sql.query(
    'INSERT INTO les.setting VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value',
    [name, JSON.stringify(value)],
  );
}

/** The kit paces its pings by these. */
export function publishTimeouts(
  sql: Sql,
  { etlTimeoutMs, etlTimeoutsMs }: Settings,
): Promise<void> {
  return publish(sql, 'timeouts', { defaultMs: etlTimeoutMs, byName: etlTimeoutsMs });
}
