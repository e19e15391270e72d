import { randomUUID } from 'node:crypto';
import { v7 as uuidv7 } from 'uuid';
import { ensureQueues, type Bus, type Sql } from '#bus';
import { queueRun } from '#catalog';
import { RECLAIM_STEPS } from '#contract';
import { HttpError } from '../../http/index.js';
import {
  findRequest,
  findWaiting,
  lockRequests,
  rememberRequest,
  type MaintenanceRequest,
} from './store/requests.js';
import { insertRun } from './store/runs.js';

const MAX_KEY_LENGTH = 200;

interface Asker {
  actor: string;
  /** They may name only paths within the media folders. */
  confined?: boolean;
  key?: string;
}

async function plan(
  bus: Bus,
  sql: Sql,
  request: MaintenanceRequest,
  { actor: by, confined }: Asker,
): Promise<string> {
  const tasks = request.task === 'reclaim-space' ? RECLAIM_STEPS : [request.task];
  const reclaimId = tasks.length > 1 ? randomUUID() : null;
  const steps = tasks.map((task) => ({ ...request, task, id: uuidv7() }));
  for (const step of steps)
    await insertRun(sql, { ...step, state: 'planned', reclaimId, by, confined });
  await queueRun(bus, sql, steps[0]!.id);
  return steps[0]!.id;
}

/** Puts a task on the bus, unless this request has been met already. Gives the id of its run. */
export async function startMaintenance(
  bus: Bus,
  request: MaintenanceRequest,
  asker: Asker,
): Promise<string> {
  const { actor, key } = asker;
  if (key && key.length > MAX_KEY_LENGTH) {
    throw new HttpError(400, `An Idempotency-Key may have at most ${MAX_KEY_LENGTH} characters.`);
  }
  return bus.db.transaction(async (sql) => {
    await lockRequests(sql);
    const earlier = key ? await findRequest(sql, actor, key, request) : undefined;
    if (earlier?.same) return earlier.runId;
    if (earlier) throw new HttpError(422, 'This Idempotency-Key was used for another request.');

    await ensureQueues(bus, sql, [bus.maintenanceQueue]);
    const id = (await findWaiting(bus, sql, request)) ?? (await plan(bus, sql, request, asker));
    if (key) await rememberRequest(sql, actor, key, request, id);
    return id;
  });
}
