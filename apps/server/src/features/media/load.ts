import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { currentEtls, postNotices, savePlan, send, savePriority, storable, type Sql } from '#bus';
import { LOAD_QUEUE } from '#catalog';
import type { Media } from '#contract';
import type { Context } from '../../context/index.js';
import { commandLineUser } from '../../store/audit/command-line.js';
import { readMedia } from '../../store/index.js';

export interface LoadRequest {
  /** Absolute, and already checked. */
  path: string;
  /** It may be loaded only as long as there is no link in it. */
  confined?: boolean;
  name?: string;
  investigation?: string;
  priority?: number;
  /** The default is whoever runs this process. */
  by?: string;
}

export async function investigationNamed(sql: Sql, name: string): Promise<string> {
  const { rows } = await sql.query<{ id: string }>(
    `INSERT INTO les.investigation VALUES ($1, $2)
     ON CONFLICT (name) DO UPDATE SET name = excluded.name RETURNING id`,
    [randomUUID(), name],
  );
  return rows[0]!.id;
}

/** A load starts as a message, so that it survives whatever dies after this returns. */
export function startLoad(
  { bus, node, options }: Context,
  { path, confined, name, investigation, priority, by = commandLineUser() }: LoadRequest,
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
    if (priority !== undefined) await savePriority(sql, mediaId, priority);
    await savePlan(sql, mediaId, {
      started: { by, version: node.version },
      confined,
      routeId,
      etls: await currentEtls(bus, sql, routeId),
      unopenedTypes: options.unopenedTypes ?? [],
    });
    await postNotices(sql, [{ type: 'load', mediaId, routeId }]);
    await send(bus, sql, [
      { queue: LOAD_QUEUE, message: { kind: 'load', mediaId, path, routeId, priority } },
    ]);
    return (await readMedia(sql, mediaId))!;
  });
}
