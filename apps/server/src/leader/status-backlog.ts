/**
 * A backlog of status rows is mostly the same few reports over and over, with rising counts. Folding
 * them in PostgreSQL leaves the first and the last of each, which tell Les all that the rest would.
 */
import {
  deleteBatch,
  HAS_FACE_PREFIX,
  NEEDS_OLDER_ROWS,
  type Bus,
  type Sql,
  type WriteOrder,
} from '#bus';
import { DEFAULT_PRIORITY, NIL_GUID, statusMessage, type StatusMessage } from '#codec';
import type { OrderedStatus } from '#monitor';

/** Stands for the rows that had been committed when it was taken. */
export interface Backlog {
  nextXid: string;
  runningXids: string[];
}

export interface Fold {
  messages: OrderedStatus[];
  /** How many rows they stand for. */
  rows: number;
}

interface Group {
  etlId: string;
  pid: number;
  mediaId: string;
  stage: string;
  name: string;
  rows: number;
  sent: string;
  received: string;
  sentSum: string;
  receivedSum: string;
  first: string;
  last: string;
}

const STATUS_FILE_ID = statusMessage({ signal: 'ping' }).fileId;
const COMMAND_IDS = (['dump', 'verbose-on'] as const).map(
  (signal) => `'${statusMessage({ signal }).etlId}'`,
);

/** Rows that are certain to decode, and whose counts cannot overflow when added. The rest are read whole. */
const PLAIN = `"DepotID" = '${NIL_GUID}' AND ${HAS_FACE_PREFIX} AND length("MD5") < 32
  AND "ParentID" NOT IN (${COMMAND_IDS.join()}) AND "Offset" BETWEEN 0 AND 4294967295
  AND "Length" BETWEEN 0 AND 999999999999
  AND octet_length("DepotFilename") <= 12 AND translate("DepotFilename", '0123456789', '') = ''`;

/**
 * Null if the status queue holds a row that can only be understood from the rows just before it,
 * since folding would drop those. One that is committed later is newer than all that is folded.
 */
export async function findBacklog(bus: Bus, sql: Sql): Promise<Backlog | null> {
  const { rows } = await sql.query<Backlog>(
    `SELECT pg_snapshot_xmax(now)::text AS "nextXid", ARRAY(SELECT pg_snapshot_xip(now)::xid::text) AS "runningXids"
     FROM pg_current_snapshot() AS now
     WHERE NOT EXISTS (SELECT FROM ${bus.table(bus.statusQueue)} WHERE ${NEEDS_OLDER_ROWS})`,
  );
  return rows[0] ?? null;
}

function orderOf(hex: string): WriteOrder {
  return [
    parseInt(hex.slice(0, 16), 16),
    parseInt(hex.slice(16, 24), 16),
    parseInt(hex.slice(24), 16),
  ];
}

function endsOf(bus: Bus, group: Group): Fold['messages'] {
  const { etlId, pid, mediaId, stage, name, sent, received } = group;
  const message = bus.codec.decodeRow(
    {
      FileID: STATUS_FILE_ID,
      ParentID: etlId,
      MediaID: mediaId,
      DepotID: NIL_GUID,
      Signature: pid,
      Offset: stage,
      MD5: name,
      Length: sent,
      DepotFilename: received,
      Priority: DEFAULT_PRIORITY,
      RouteID: 0,
      Type: 0,
      Types: null,
      "Don't Route": false,
      'File Contents': null,
    },
    { statusQueue: true },
  ) as StatusMessage;
  const last = { message, order: orderOf(group.last) };
  if (group.rows === 1) return [last];
  const sums: OrderedStatus['sums'] = [BigInt(group.sentSum), BigInt(group.receivedSum)];
  return [
    {
      message: { ...message, sent: 0n, received: 0n },
      order: orderOf(group.first),
      sums: [0n, 0n],
    },
    { ...last, sums },
  ];
}

/**
 * Removes up to `limit` rows of a backlog. The last message of each kind carries the highest counts
 * and their sums.
 */
export async function foldBacklog(
  bus: Bus,
  sql: Sql,
  backlog: Backlog,
  limit: number,
): Promise<Fold> {
  const table = bus.table(bus.statusQueue);
  const nextAge = '(SELECT age($2::text::xid8::xid))';
  // A queue's statistics are always out of date, and lead the planner to sort on disk, not hash.
  await sql.query("SET LOCAL enable_sort = off; SET LOCAL work_mem = '32MB'");
  const { rows } = await sql.query<Group>(
    `WITH batch AS MATERIALIZED (
       SELECT tableoid AS part, ctid AS place, "ParentID" AS "etlId", "Signature" AS pid, "MediaID" AS "mediaId",
              "Offset" AS stage, "MD5" COLLATE "C" AS name, "Length" AS sent,
              coalesce(nullif("DepotFilename", '')::bigint, 0) AS received,
              encode(int8send((SELECT $2::text::bigint) + ${nextAge} - age(xmin)) || cidsend(cmin) || tidsend(ctid), 'hex')
                COLLATE "C" AS written
       FROM ${table} WHERE age(xmin) > ${nextAge} AND xmin <> ALL($3::xid[]) AND ${PLAIN} LIMIT $1),
     gone AS (${deleteBatch(table)})
     SELECT "etlId", pid, "mediaId", stage, name, max(sent) AS sent, max(received) AS received,
            sum(sent) AS "sentSum", sum(received) AS "receivedSum",
            min(written) AS first, max(written) AS last, count(*)::integer AS rows
     FROM batch GROUP BY 1, 2, 3, 4, 5`,
    [limit, backlog.nextXid, backlog.runningXids],
  );
  await sql.query('SET LOCAL enable_sort = DEFAULT');
  return {
    messages: rows.flatMap((group) => endsOf(bus, group)),
    rows: rows.reduce((sum, group) => sum + group.rows, 0),
  };
}
