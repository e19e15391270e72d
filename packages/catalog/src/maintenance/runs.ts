import { type Bus, ensureQueues, insertRows, newQueueRow, type Sql } from '#bus';
import type { MaintenanceMessage, MaintenanceTask } from '#codec';

/** A maintenance message as its run records it. */
export interface RunArguments {
  task: MaintenanceTask;
  mediaId: string | null;
  investigationId: string | null;
  path: string | null;
  reindex: boolean;
}

export function argumentsOf(message: MaintenanceMessage): RunArguments {
  const idOf = (target: string) =>
    'target' in message && message.target === target ? message.targetId : null;
  return {
    task: message.task,
    mediaId: 'mediaId' in message ? message.mediaId : idOf('media'),
    investigationId: idOf('investigation'),
    path: 'path' in message ? message.path : null,
    reindex: 'reindex' in message && message.reindex,
  };
}

/** The arguments must be those that the task needs. */
export function messageOf(run: RunArguments): MaintenanceMessage {
  const { task, mediaId, investigationId, path, reindex } = run;
  const kind = 'maintenance';
  switch (task) {
    case 'delete-media':
    case 'reindex-media':
      return { kind, task, mediaId: mediaId! };
    case 'set-primary-photo':
      return { kind, task, mediaId: mediaId!, path: path! };
    case 'import-tpif': {
      const target = mediaId ? 'media' : 'investigation';
      return { kind, task, path: path!, target, targetId: (mediaId ?? investigationId)!, reindex };
    }
    default:
      return { kind, task };
  }
}

/** Puts the message of a planned run on the bus, under the run's id. Call it in a transaction. */
export async function queueRun(bus: Bus, sql: Sql, id: string): Promise<void> {
  const { rows } = await sql.query<RunArguments>(
    `UPDATE les.maintenance_run SET state = 'queued' WHERE id = $1 AND state = 'planned'
     RETURNING task, media_id AS "mediaId", investigation_id AS "investigationId", path, reindex`,
    [id],
  );
  if (!rows[0]) return;
  const row = { ...newQueueRow(bus.codec.encodeRow(messageOf(rows[0]))), QueueItemID: id };
  await ensureQueues(bus, sql, [bus.maintenanceQueue]);
  await insertRows(bus, sql, bus.maintenanceQueue, [row]);
}

/** Sends the step of a "Reclaim space" that follows this run, if there is one. */
export async function queueStepAfter(bus: Bus, sql: Sql, id: string): Promise<void> {
  const { rows } = await sql.query<{ id: string }>(
    `SELECT later.id FROM les.maintenance_run run JOIN les.maintenance_run later USING (reclaim_id)
     WHERE run.id = $1 AND later.seq > run.seq ORDER BY later.seq LIMIT 1`,
    [id],
  );
  if (rows[0]) await queueRun(bus, sql, rows[0].id);
}

/** Calls off the steps of a "Reclaim space" that were to follow this run. */
export async function cancelStepsAfter(sql: Sql, id: string, reason: string): Promise<void> {
  await sql.query(
    `UPDATE les.maintenance_run later
     SET state = 'cancelled', open = false, finished_at = now(), detail = $2
     FROM les.maintenance_run run
     WHERE run.id = $1 AND later.reclaim_id = run.reclaim_id AND later.seq > run.seq
       AND later.state = 'planned'`,
    [id, reason],
  );
}
