import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { postNotices, send, setPriority, storable, type Bus, type Sql } from '#bus';
import type { Media } from '#contract';
import { readMedia } from '../../store/index.js';

const LOAD_QUEUE = 'load';

export interface LoadRequest {
  /** Absolute, and already checked. */
  path: string;
  name?: string;
  investigation?: string;
  priority?: number;
}

async function investigationNamed(sql: Sql, name: string): Promise<string> {
  const { rows } = await sql.query<{ id: string }>(
    `INSERT INTO les.investigation VALUES ($1, $2)
     ON CONFLICT (name) DO UPDATE SET name = excluded.name RETURNING id`,
    [randomUUID(), name],
  );
  return rows[0]!.id;
}

/** A load starts as a message, so that it survives whatever dies after this returns. */
export function startLoad(
  bus: Bus,
  { path, name, investigation, priority }: LoadRequest,
): Promise<Media> {
  const mediaId = randomUUID();
  const { routeId } = bus;
  return bus.db.transaction(async (sql) => {
    await sql.query(
      `INSERT INTO les.media (id, name, path, investigation_id, state, sent)
       VALUES ($1, $2, $3, $4, 'loading', 1)`,
      [
        mediaId,
        name ?? storable(basename(path) || path, 200),
        path,
        investigation ? await investigationNamed(sql, investigation) : null,
      ],
    );
    if (priority !== undefined) await setPriority(bus, sql, mediaId, priority);
    await postNotices(sql, [{ type: 'load', mediaId, routeId }]);
    await send(bus, sql, [
      { queue: LOAD_QUEUE, message: { kind: 'load', mediaId, path, routeId, priority } },
    ]);
    return (await readMedia(sql, mediaId))!;
  });
}
