import type { Message, QueueRow } from '#codec';
import type { Bus } from '../db/bus.js';
import { describeError } from '../db/errors.js';
import { COLUMN_LIST } from '../db/queue-tables.js';
import { parseSelector } from '../policy/selector/index.js';

/** Which of a queue's messages. What is left out does not narrow it. */
export interface MessageFilter {
  ids?: string[];
  mediaId?: string;
  selector?: string;
}

/** A row without its bulk: no inline contents, and only the start of a very long text. */
export interface LightRow extends QueueRow {
  textBytes: number;
  inlineBytes: number;
}

export interface Reading {
  /** Of the kind `unknown` if the row cannot be read. */
  message: Message;
  fault: string | null;
}

const TEXT_READ = 4096;

/** Neither `left` nor `octet_length` fetches the whole of a long value. */
export const LIGHT_COLUMNS = `${COLUMN_LIST.replace('"DepotFilename"', `left("DepotFilename", ${TEXT_READ}) AS "DepotFilename"`).replace('"File Contents"', 'NULL AS "File Contents"')},
  octet_length("DepotFilename") AS "textBytes",
  coalesce(octet_length("File Contents") * 3 / 4 - strpos(right("File Contents", 1), '=')
           - strpos(right("File Contents", 2), '=='), 0) AS "inlineBytes"`;

/** The part of a filter that PostgreSQL judges. Its values are parameters 1 to 3. */
export function filterCondition(filter: MessageFilter, waiting: boolean): [string, unknown[]] {
  return [
    `"QueueItemAvailable" = $1 AND ($2::uuid[] IS NULL OR "QueueItemID" = ANY($2))
     AND ($3::uuid IS NULL OR "MediaID" = $3)`,
    [waiting, filter.ids, filter.mediaId],
  ];
}

export function isCut(row: LightRow): boolean {
  return row.textBytes > Buffer.byteLength(row.DepotFilename);
}

export async function readRow(bus: Bus, queue: string, id: string): Promise<QueueRow | undefined> {
  const { rows } = await bus.db.query<QueueRow>(
    `SELECT ${COLUMN_LIST} FROM ${bus.table(queue)} WHERE "QueueItemID" = $1`,
    [id],
  );
  return rows[0];
}

export function decode(bus: Bus, queue: string, row: QueueRow): Reading {
  try {
    const statusQueue = queue === bus.statusQueue;
    return { message: bus.codec.decodeRow(row, { statusQueue }), fault: null };
  } catch (error) {
    return {
      message: { kind: 'unknown', row, priority: row.Priority },
      fault: describeError(error),
    };
  }
}

/** Judges rows by the filter's selector. A row that was cut is fetched whole for that, on its own. */
export function selecting(
  bus: Bus,
  queue: string,
  { selector }: MessageFilter,
): (row: LightRow) => Promise<boolean> {
  if (selector === undefined) return async () => true;
  const selects = parseSelector(bus.codec, selector);
  return async (light) => {
    const row = isCut(light) ? await readRow(bus, queue, light.QueueItemID) : light;
    return row !== undefined && selects(decode(bus, queue, row).message);
  };
}
