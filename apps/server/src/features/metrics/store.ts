import type { Sql } from '#bus';
import type { Alert, DepotFolder, Queue } from '#contract';
import { openAlerts, readDepotFolders, readQueues } from '../../store/index.js';

export interface Count {
  name: string;
  state: string;
  count: number;
}

export interface Figures {
  /** Seconds since the moment up to which every status row has been read. */
  lag: number | null;
  media: Count[];
  processes: Count[];
  deadLetters: Count[];
  outbox: Count[];
  queues: Queue[];
  alerts: Alert[];
  depotFolders: DepotFolder[];
}

const counts = (name: string, state: string, from: string): string =>
  `(SELECT coalesce(json_agg(c), '[]')
    FROM (SELECT ${name}::text AS name, ${state}::text AS state, count(*) FROM ${from} GROUP BY 1, 2) c)`;

export async function readFigures(sql: Sql): Promise<Figures> {
  const { rows } = await sql.query<Figures>(
    `SELECT extract(epoch FROM now() - caught_up_at)::float8 AS lag,
            ${counts("''", 'state', 'les.media')} AS media,
            ${counts("(record->>'name')", 'state', "les.process WHERE state <> 'gone'")} AS processes,
            ${counts('queue', "''", 'les.dead_letter')} AS "deadLetters",
            ${counts('webhook', 'state', "les.outbox WHERE state = 'pending'")} AS outbox
     FROM les.lease`,
  );
  return {
    ...rows[0]!,
    queues: await readQueues(sql),
    alerts: await openAlerts(sql),
    depotFolders: await readDepotFolders(sql),
  };
}
