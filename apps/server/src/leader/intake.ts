import {
  describeError,
  setAside,
  takeStatusRows,
  type Bus,
  type Rejected,
  type Sql,
  type StatusRow,
} from '#bus';
import type { QueueRow, StatusMessage } from '#codec';
import type { OrderedStatus, Hold } from '#monitor';

const BATCH_SIZE = 5000;

export interface SortedRows {
  messages: OrderedStatus[];
  /** Rows that were no status messages. */
  rejected: Rejected[];
}

export async function anythingUnread(bus: Bus, sql: Sql): Promise<boolean> {
  const { rowCount } = await sql.query(
    `SELECT WHERE EXISTS (SELECT FROM ${bus.table(bus.statusQueue)}) OR EXISTS (SELECT FROM les.notice)`,
  );
  return rowCount > 0;
}

/** Takes a batch of status messages. A row that is not one is set aside, and the rest go on. */
export async function takeMessages(bus: Bus, sql: Sql): Promise<SortedRows & { more: boolean }> {
  const rows = await takeStatusRows(sql, bus.table(bus.statusQueue), BATCH_SIZE);
  const { messages, rejected } = sortStatusRows(bus, rows);
  await setAside(bus, sql, bus.statusQueue, rejected);
  return { messages, rejected, more: rows.length === BATCH_SIZE };
}

/** A status row whose figures cannot be read still shows that its process is alive. */
function signOfLife(bus: Bus, row: QueueRow): StatusMessage | undefined {
  try {
    const bare = { ...row, Offset: '0', Length: '0', DepotFilename: '' };
    const message = bus.codec.decodeRow(bare, { statusQueue: true });
    if (message.kind !== 'status') return undefined;
    return message.signal === 'progress' ? { ...message, signal: 'ping' } : message;
  } catch {
    return undefined;
  }
}

export function sortStatusRows(bus: Bus, rows: StatusRow[]): SortedRows {
  const messages: OrderedStatus[] = [];
  const rejected: Rejected[] = [];
  for (const { row, order } of rows) {
    try {
      const message = bus.codec.decodeRow(row, { statusQueue: true });
      if (message.kind === 'status') messages.push({ message, order });
      else
        rejected.push({
          row,
          reason: `The status queue takes status messages, not ${message.kind} messages`,
        });
    } catch (error) {
      rejected.push({ row, reason: describeError(error) });
      const message = signOfLife(bus, row);
      if (message) messages.push({ message, order });
    }
  }
  return { messages, rejected };
}

export async function readHolds(sql: Sql): Promise<Hold[]> {
  const { rows } = await sql.query<Hold>(
    `SELECT etl_id AS "etlId", pid::float8, name, queue, token, media_ids AS "mediaIds", fraction,
            coalesce(subject, CASE WHEN claimed_at < now() - interval '200 ms'
                                   THEN left(les.file_path(file_id), 500) END) AS subject
     FROM les.claim`,
  );
  return rows;
}

export async function anythingTapped(sql: Sql, queue?: string): Promise<boolean> {
  const { rowCount } = await sql.query(
    'SELECT FROM les.tap_row WHERE queue = coalesce($1, queue) ORDER BY id LIMIT 1',
    [queue],
  );
  return rowCount > 0;
}
