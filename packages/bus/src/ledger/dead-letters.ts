import { v7 as uuidv7 } from 'uuid';
import { plural } from '#base';
import { NIL_GUID, type QueueRow } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { COLUMN_LIST } from '../db/queue-tables.js';
import { storable } from '../db/storable.js';
import { CARVE_FILE_ID, excludedQueues, rowIsWork } from '../db/work.js';
import { postNotices, type BooksNotice } from './notices.js';
import { addToTimeline } from './timeline.js';

export interface Rejected {
  /** Already deleted from its queue, in the same transaction. */
  row: QueueRow;
  reason: string;
  etl?: string;
  tries?: number;
  /** Its last checkpoint, from which a retry goes on. */
  state?: unknown;
  /** The error of each try, as `les.attempt` kept them. */
  errors?: unknown[] | null;
}

export type CountedAs = 'deadLetters' | 'problems' | null;

/** Letters are moved this many at a time, which bounds memory whatever the filter matches. */
export const LETTERS_AT_ONCE = 500;

function causeOf(reason: string): string {
  const general = reason
    .replace(/ failed \d+ times: /, ' keeps failing: ')
    .replace(/(?<!\w)(["'`“]).*?["'`”](?!\w)|\S*[\\/]\S+|\S*\d\S*/g, '…');
  return storable(general, 200);
}

/** An unreadable status row is not in the books, but it may have hidden work, so it is an error. */
function countedAs(bus: Bus, queue: string, row: QueueRow): CountedAs {
  if (row.MediaID === NIL_GUID) return null;
  if (queue === bus.statusQueue) return 'problems';
  return rowIsWork(bus, row) ? 'deadLetters' : null;
}

/** Books a change for each letter that counts, and tells each load's timeline once. */
export async function bookDeadLetters(
  sql: Sql,
  letters: { mediaId: string | null; countedAs: CountedAs }[],
  change: (figure: 'deadLetters' | 'problems', count: number) => Partial<BooksNotice>,
  event: { kind: string; text: (messages: string) => string },
): Promise<void> {
  const groups = new Map<
    string,
    { mediaId: string; figure: 'deadLetters' | 'problems'; count: number }
  >();
  for (const { mediaId, countedAs: figure } of letters) {
    if (!mediaId || !figure) continue;
    const count = (groups.get(mediaId + figure)?.count ?? 0) + 1;
    groups.set(mediaId + figure, { mediaId, figure, count });
  }
  const counted = [...groups.values()];
  await postNotices(
    sql,
    counted.map(({ mediaId, figure, count }) => ({
      ...change(figure, count),
      type: 'books',
      mediaId,
    })),
  );
  await addToTimeline(
    sql,
    counted.map(({ mediaId, count }) => ({
      mediaId,
      kind: event.kind,
      text: event.text(plural(count, 'message')),
    })),
  );
}

/** Keeps rows whole as dead letters. */
export async function setAside(
  bus: Bus,
  sql: Sql,
  queue: string,
  rejected: Rejected[],
): Promise<void> {
  if (rejected.length === 0) return;
  const isExcluded = (await excludedQueues(sql)).has(queue);
  const letters = rejected.map(({ row, reason, etl, tries = 1, state, errors }) => ({
    id: uuidv7(),
    row,
    state,
    errors: errors ?? [],
    reason: storable(reason, 2000),
    cause: causeOf(reason.slice(0, 2000)),
    mediaId: row.MediaID === NIL_GUID ? null : row.MediaID,
    about: row.FileID === CARVE_FILE_ID ? row.ParentID : row.FileID,
    path:
      row.DepotID === NIL_GUID && queue !== bus.statusQueue
        ? storable(row.DepotFilename, 32_767)
        : '',
    etl,
    tries,
    countedAs: isExcluded ? null : countedAs(bus, queue, row),
  }));
  for (let start = 0; start < letters.length; start += LETTERS_AT_ONCE) {
    await sql.query(
      `INSERT INTO les.dead_letter
         (id, queue, row, state, reason, cause, media_id, file_id, subject, etl, tries, counted_as,
          errors)
       SELECT id, $1, l.row, state, reason, cause, "mediaId", (l.row->>'FileID')::uuid,
              coalesce(les.file_path(about), nullif(path, '')), etl, tries, "countedAs", errors
       FROM json_to_recordset($2) AS l(id uuid, row jsonb, state json, reason text, cause text,
              "mediaId" uuid, about uuid, path text, etl text, tries integer, "countedAs" text, errors jsonb)`,
      [queue, JSON.stringify(letters.slice(start, start + LETTERS_AT_ONCE))],
    );
  }
  await bookDeadLetters(sql, letters, (figure, count) => ({ [figure]: count }), {
    kind: 'dead-letter',
    text: (messages) => `Set aside ${messages} from the queue “${queue}”.`,
  });
}

/** Makes dead letters of the rows whose ids a query selects. Its parameters start at $2. Returns how many. */
export async function setAsideSelected(
  bus: Bus,
  sql: Sql,
  queue: string,
  [select, ...values]: [string, ...unknown[]],
  why: Pick<Rejected, 'reason' | 'etl' | 'tries'>,
): Promise<number> {
  const { rows } = await sql.query<QueueRow & Pick<Rejected, 'state' | 'errors'>>(
    `WITH taken AS (
       DELETE FROM ${bus.table(queue)} WHERE "QueueItemID" = ANY(ARRAY(${select})) RETURNING ${COLUMN_LIST}),
     tried AS (
       DELETE FROM les.attempt WHERE queue = $1 AND item_id IN (SELECT "QueueItemID" FROM taken)
       RETURNING item_id, state, errors)
     SELECT taken.*, state, errors FROM taken LEFT JOIN tried ON item_id = "QueueItemID"`,
    [queue, ...values],
  );
  const rejected = rows.map(({ state, errors, ...row }) => ({
    row,
    state,
    errors,
    tries: 0,
    ...why,
  }));
  await setAside(bus, sql, queue, rejected);
  return rows.length;
}
