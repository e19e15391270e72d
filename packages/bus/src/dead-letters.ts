import { v7 as uuidv7 } from 'uuid';
import { NIL_GUID, type QueueRow } from '#codec';
import type { Bus } from './bus.js';
import type { Sql } from './database.js';
import { postNotices, type BooksNotice } from './notices.js';
import { listInReport } from './omissions.js';
import { ensureQueues } from './queues.js';
import { insertRows } from './send.js';
import { storable } from './storable.js';
import { addToTimeline, messageCount } from './timeline.js';
import { rowIsWork } from './work.js';

export interface Rejected {
  /** Already deleted from its queue, in the same transaction. */
  row: QueueRow;
  reason: string;
  etl?: string;
  tries?: number;
  /** Its last checkpoint, from which a retry goes on. */
  state?: unknown;
}

export interface DeadLetterFilter {
  ids?: string[];
  queue?: string;
  cause?: string;
  mediaId?: string;
}

interface Letter {
  queue: string;
  row: QueueRow;
  state: unknown;
  reason: string;
  mediaId: string | null;
  fileId: string;
  subject: string | null;
  etl: string | null;
  countedAs: 'deadLetters' | 'problems' | null;
}

/** Letters are moved this many at a time, which bounds memory whatever the filter matches. */
const CHUNK = 500;

function causeOf(reason: string): string {
  const general = reason
    .replace(/ failed \d+ times: /, ' keeps failing: ')
    .replace(/(?<!\w)(["'`“]).*?["'`”](?!\w)|\S*[\\/]\S+|\S*\d\S*/g, '…');
  return storable(general, 200);
}

/** An unreadable status row is not in the books, but it may have hidden work, so it is an error. */
function countedAs(bus: Bus, queue: string, row: QueueRow): Letter['countedAs'] {
  if (row.MediaID === NIL_GUID) return null;
  if (queue === bus.statusQueue) return 'problems';
  return rowIsWork(bus, row) ? 'deadLetters' : null;
}

/** Books a change for each letter that counts, and tells each load's timeline once. */
async function account(
  sql: Sql,
  letters: Pick<Letter, 'mediaId' | 'countedAs'>[],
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
      text: event.text(messageCount(count)),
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
  const letters = rejected.map(({ row, reason, etl, tries = 1, state }) => ({
    id: uuidv7(),
    row,
    state,
    reason: storable(reason, 2000),
    cause: causeOf(reason.slice(0, 2000)),
    mediaId: row.MediaID === NIL_GUID ? null : row.MediaID,
    path:
      row.DepotID === NIL_GUID && queue !== bus.statusQueue
        ? storable(row.DepotFilename, 32_767)
        : '',
    etl,
    tries,
    countedAs: countedAs(bus, queue, row),
  }));
  for (let start = 0; start < letters.length; start += CHUNK) {
    await sql.query(
      `INSERT INTO les.dead_letter
         (id, queue, row, state, reason, cause, media_id, file_id, subject, etl, tries, counted_as)
       SELECT id, $1, l.row, state, reason, cause, "mediaId", (l.row->>'FileID')::uuid,
              coalesce(les.file_path((l.row->>'FileID')::uuid), nullif(path, '')), etl, tries, "countedAs"
       FROM json_to_recordset($2) AS l(id uuid, row jsonb, state json, reason text, cause text,
              "mediaId" uuid, path text, etl text, tries integer, "countedAs" text)`,
      [queue, JSON.stringify(letters.slice(start, start + CHUNK))],
    );
  }
  await account(sql, letters, (figure, count) => ({ [figure]: count }), {
    kind: 'dead-letter',
    text: (messages) => `Set aside ${messages} from the queue “${queue}”.`,
  });
}

/** The condition and values that select dead letters; the values are parameters 1 to 4. */
export function deadLetterCondition(filter: DeadLetterFilter): [string, unknown[]] {
  return [
    `($1::uuid[] IS NULL OR d.id = ANY($1)) AND ($2::text IS NULL OR d.queue = $2)
     AND ($3::text IS NULL OR d.cause = $3) AND ($4::uuid IS NULL OR d.media_id = $4)`,
    [filter.ids, filter.queue, filter.cause, filter.mediaId],
  ];
}

async function takeEach(
  sql: Sql,
  filter: DeadLetterFilter,
  use: (letters: Letter[]) => Promise<void>,
): Promise<number> {
  const [condition, values] = deadLetterCondition(filter);
  for (let total = 0; ;) {
    const { rows } = await sql.query<Letter>(
      `DELETE FROM les.dead_letter WHERE id = ANY(ARRAY(
         SELECT id FROM les.dead_letter d WHERE ${condition} LIMIT ${CHUNK} FOR UPDATE))
       RETURNING queue, row, state, reason, media_id AS "mediaId", file_id AS "fileId", subject, etl,
                 counted_as AS "countedAs"`,
      values,
    );
    if (rows.length === 0) return total;
    await use(rows);
    total += rows.length;
  }
}

/** Puts dead letters back on their queues, with three new tries. Returns how many. */
export function retryDeadLetters(bus: Bus, sql: Sql, filter: DeadLetterFilter): Promise<number> {
  return takeEach(sql, filter, async (letters) => {
    const queues = [...new Set(letters.map((letter) => letter.queue))];
    await ensureQueues(bus, sql, queues);
    for (const queue of queues) {
      const rows = letters.filter((letter) => letter.queue === queue).map((letter) => letter.row);
      await insertRows(
        bus,
        sql,
        queue,
        rows.map((row) => ({ ...row, QueueItemAvailable: true })),
      );
    }
    const work = letters.filter((letter) => letter.queue !== bus.statusQueue);
    await sql.query(
      `INSERT INTO les.attempt SELECT queue, id, 0, state
       FROM json_to_recordset($1) AS a(queue text, id uuid, state json) ON CONFLICT DO NOTHING`,
      [
        JSON.stringify(
          work.map(({ queue, row, state }) => ({ queue, id: row.QueueItemID, state })),
        ),
      ],
    );
    await account(sql, letters, (figure, count) => ({ [figure]: -count }), {
      kind: 'retried',
      text: (messages) => `Put back ${messages} that had been set aside.`,
    });
  });
}

/** Drops dead letters. Each stays in its load's report, and the load keeps its errors. */
export function discardDeadLetters(
  sql: Sql,
  filter: DeadLetterFilter,
  by: string,
): Promise<number> {
  return takeEach(sql, filter, async (letters) => {
    await listInReport(
      sql,
      letters.flatMap(({ mediaId, countedAs, fileId, subject, etl, queue, reason }) =>
        mediaId && countedAs
          ? {
              mediaId,
              kind: countedAs === 'problems' ? 'problem' : 'lost',
              fileId,
              path: subject,
              etl,
              queue,
              reason: `Discarded by ${by}. ${reason}`,
            }
          : [],
      ),
    );
    await account(
      sql,
      letters,
      (figure, count) => (figure === 'deadLetters' ? { deadLetters: -count, lost: count } : {}),
      { kind: 'lost', text: (messages) => `${by} discarded ${messages} that had been set aside.` },
    );
  });
}
