import { copyQueueOf, readBridges, workQueues, type Bus, type Sql } from '#bus';

export async function queuesOfDeadLetters(sql: Sql, ids: string[]): Promise<string[]> {
  const { rows } = await sql.query<{ queue: string }>(
    'SELECT DISTINCT queue FROM les.dead_letter WHERE id = ANY($1)',
    [ids],
  );
  return rows.map(({ queue }) => queue);
}

export async function tasksOfRun(sql: Sql, id: string): Promise<string[]> {
  const { rows } = await sql.query<{ task: string }>(
    'SELECT task FROM les.maintenance_run WHERE id = $1',
    [id],
  );
  return rows.map(({ task }) => task);
}

/** Every queue that a bridge of this name joins now. */
export async function queuesOfBridge(sql: Sql, name: string): Promise<string[]> {
  const bridge = (await readBridges(sql)).find((each) => each.name === name);
  return bridge ? [bridge.source, bridge.target, copyQueueOf(bridge)] : [];
}

/** Those of these queues that have a message of a media now. */
export async function queuesHolding(
  bus: Bus,
  mediaId: string,
  queues: string[],
): Promise<string[]> {
  const holding: string[] = [];
  for (const queue of queues) {
    const text = `SELECT FROM ${bus.table(queue)} WHERE "MediaID" = $1 LIMIT 1`;
    if ((await bus.db.query(text, [mediaId])).rowCount > 0) holding.push(queue);
  }
  return holding;
}

/** Those of these queues that have a message or a dead letter of a media, or may yet get one. */
export async function queuesUsedBy(bus: Bus, mediaId: string, queues: string[]): Promise<string[]> {
  const unfinished = "SELECT FROM les.media WHERE id = $1 AND state NOT LIKE 'complete%'";
  if ((await bus.db.query(unfinished, [mediaId])).rowCount > 0) return queues;
  const letters = await bus.db.query<{ queue: string }>(
    'SELECT DISTINCT queue FROM les.dead_letter WHERE media_id = $1',
    [mediaId],
  );
  return [
    ...letters.rows.map(({ queue }) => queue),
    ...(await queuesHolding(bus, mediaId, queues)),
  ];
}

/** A queue, with an ETL that serves it or with none. */
export interface Served {
  queue: string;
  etl: string | null;
}

export async function readServed(bus: Bus, sql: Sql): Promise<Served[]> {
  const { rows } = await sql.query<Served>(
    `SELECT queue, name AS etl FROM les.registry
     UNION SELECT record->>'queue', nullif(record->>'name', '') FROM les.process WHERE record->>'queue' IS NOT NULL
     UNION SELECT unnest($1::text[]), NULL`,
    [await workQueues(bus, sql)],
  );
  return rows;
}
