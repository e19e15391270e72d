import type { QueueRow } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { ensureQueues } from '../db/queue-tables.js';
import { bookDeadLetters, LETTERS_AT_ONCE, type CountedAs } from '../ledger/dead-letters.js';
import { postNotices, type BooksNotice } from '../ledger/notices.js';
import { listInReport } from '../ledger/omissions.js';
import { addToTimeline } from '../ledger/timeline.js';
import { insertRows } from '../queue/send.js';
import { withdrawStarts } from './rerun-stages.js';
import { decode } from './scan.js';
import { recordRemoval } from './timeline-line.js';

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
  tries: number;
  reason: string;
  mediaId: string | null;
  fileId: string;
  subject: string | null;
  etl: string | null;
  countedAs: CountedAs;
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
         SELECT id FROM les.dead_letter d WHERE ${condition} LIMIT ${LETTERS_AT_ONCE} FOR UPDATE))
       RETURNING queue, row, state, tries, reason, media_id AS "mediaId", file_id AS "fileId", subject, etl,
                 counted_as AS "countedAs"`,
      values,
    );
    if (rows.length === 0) return total;
    await use(rows);
    total += rows.length;
  }
}

/** Puts dead letters back on their queues, with new tries. Returns how many. */
export async function retryDeadLetters(
  bus: Bus,
  sql: Sql,
  filter: DeadLetterFilter,
  by = 'Les',
): Promise<number> {
  const stages: BooksNotice[] = [];
  const total = await takeEach(sql, filter, async (taken) => {
    const { others: letters, reruns } = await withdrawStarts(bus, sql, taken);
    stages.push(...reruns);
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
    // These are claimed one at a time. A message that nobody has tried yet can go in a batch.
    const work = letters.filter(
      ({ queue, tries, state }) => queue !== bus.statusQueue && (tries > 0 || state !== null),
    );
    await sql.query(
      `INSERT INTO les.attempt SELECT queue, id, 0, state
       FROM json_to_recordset($1) AS a(queue text, id uuid, state json) ON CONFLICT DO NOTHING`,
      [
        JSON.stringify(
          work.map(({ queue, row, state }) => ({ queue, id: row.QueueItemID, state })),
        ),
      ],
    );
    await bookDeadLetters(sql, letters, (figure, count) => ({ [figure]: -count }), {
      kind: 'retried',
      text: (messages) => `${by} put back ${messages} that had been set aside.`,
    });
  });
  // Last, and the earliest stage first, so that one new pass serves them all.
  stages.sort((a, b) => a.rerun!.stage - b.rerun!.stage);
  await postNotices(sql, stages);
  await addToTimeline(
    sql,
    stages.map(({ mediaId, rerun }) => ({
      mediaId,
      kind: 'retried',
      text: `${by} had stage ${rerun!.stage} run again, since its start message had been set aside.`,
    })),
  );
  return total;
}

/** Drops dead letters. Each stays in its load's report, and the load keeps its errors. */
export function discardDeadLetters(
  bus: Bus,
  sql: Sql,
  filter: DeadLetterFilter,
  by: string,
): Promise<number> {
  return takeEach(sql, filter, async (letters) => {
    for (const queue of new Set(letters.map((letter) => letter.queue))) {
      const work = letters.filter(
        (each) => each.queue === queue && each.countedAs === 'deadLetters',
      );
      const carried = (row: QueueRow): string | null =>
        decode(bus, queue, row).message?.kind === 'file' ? row.FileID : null;
      await recordRemoval(
        sql,
        queue,
        work.map(({ mediaId, row }) => ({ mediaId, carried: carried(row) })),
      );
    }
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
    await bookDeadLetters(
      sql,
      letters,
      (figure, count) => (figure === 'deadLetters' ? { deadLetters: -count, lost: count } : {}),
      { kind: 'lost', text: (messages) => `${by} discarded ${messages} that had been set aside.` },
    );
  });
}
