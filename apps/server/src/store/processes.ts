import type { Sql } from '#bus';
import type { EtlProcess, Page, Parsed, routes } from '#contract';
import type { Process } from '#monitor';
import { isoOf, pageOf, readCursor } from './paging.js';
import type { Stored } from './records.js';

interface Row {
  record: Stored<Process>;
  mediaId: string | null;
  mediaName: string | null;
  timeoutMs: number;
  /** Add it to a reading of the listening clock to get the database's time. */
  clockOffset: number;
}

const SELECT = `
  SELECT p.record, m.id AS "mediaId", m.name AS "mediaName", p.timeout_ms AS "timeoutMs",
         (SELECT extract(epoch FROM clock_at)::float8 * 1000 - clock FROM les.lease) AS "clockOffset"
  FROM les.process p LEFT JOIN les.media m ON m.id = p.media_id AND m.state NOT IN ('unseen', 'deleted')`;

function toProcess({ record, mediaId, mediaName, timeoutMs, clockOffset }: Row): EtlProcess {
  const { etlId, pid, name, state, stage, queue, host, kit, sent, received, rate } = record;
  return {
    ...{
      etlId,
      pid,
      name,
      state,
      mediaId,
      mediaName,
      stage,
      queue,
      host,
      kit,
      sent,
      received,
      rate,
      timeoutMs,
    },
    counts: record.counting?.way ?? null,
    reported: record.counting?.latest
      ? { sent: record.counting.latest[0], received: record.counting.latest[1] }
      : null,
    subject: record.hold?.subject ?? null,
    lastHeardAt: isoOf(record.heardAt),
    timesOutAt: state === 'busy' ? isoOf(clockOffset + record.heardClock + timeoutMs) : null,
    history: record.history.map((change) => ({ ...change, at: isoOf(change.at) })),
  };
}

export async function listProcesses(
  sql: Sql,
  { limit, cursor, state, mediaId }: Parsed<typeof routes.listEtls, 'query'>,
): Promise<Page<EtlProcess>> {
  const { rows } = await sql.query<Row>(
    `${SELECT} WHERE ($2::uuid IS NULL OR (p.etl_id, p.pid) > ($2, $3::bigint))
       AND ($4::text IS NULL OR p.state = $4) AND ($5::uuid IS NULL OR p.media_id = $5)
     ORDER BY p.etl_id, p.pid LIMIT $1`,
    [limit + 1, ...readCursor(cursor, 2), state, mediaId],
  );
  return pageOf(rows, limit, ({ record }) => [record.etlId, `${record.pid}`], toProcess);
}

export async function processesChangedSince(
  sql: Sql,
  version: string,
  limit: number,
  after: EtlProcess | undefined,
): Promise<EtlProcess[]> {
  const { rows } = await sql.query<Row>(
    `${SELECT} WHERE p.version > $1 AND ($3::uuid IS NULL OR (p.etl_id, p.pid) > ($3, $4::bigint))
     ORDER BY p.etl_id, p.pid LIMIT $2`,
    [version, limit, after?.etlId, after?.pid],
  );
  return rows.map(toProcess);
}

export async function forgottenCount(sql: Sql): Promise<unknown> {
  return (await sql.query('SELECT forgotten FROM les.lease')).rows;
}
