import type { Sql } from '../db/database.js';

/** Changes to a media's books. Each figure is added to what Les has. */
export interface BooksNotice {
  type: 'books';
  mediaId: string;
  sent?: number;
  /** Negative when dead letters are retried or discarded. */
  deadLetters?: number;
  lost?: number;
  problems?: number;
  /** A linear stage's start message was withdrawn, and Les is to start that stage again. */
  rerun?: { queue: string; stage: number };
}

export type Notice =
  | BooksNotice
  /** A load was started here. */
  | { type: 'load'; mediaId: string; routeId: number }
  /** A finished media is to have more work, so its verdict no longer stands. */
  | { type: 'reopen'; mediaId: string }
  /** A process of the kit has ended. It `crashed` if it left work behind through its own fault. */
  | { type: 'exit'; etlId: string; pid: number; crashed: boolean }
  /** Held rows of the media were put back in these queues, though their holders are unknown. */
  | { type: 'released'; mediaId: string; queues: string[] }
  | { type: 'finish'; mediaId: string; by: string }
  | { type: 'pause' | 'resume' | 'stop'; mediaId: string; by: string }
  /** Les hides the media. Once it is no longer `erasing`, queued work lists it again. */
  | { type: 'deleted'; mediaId: string; erasing?: boolean };

/** Tells the leader, once the transaction commits. A load cannot finish while one is unread. */
export async function postNotices(sql: Sql, notices: Notice[]): Promise<void> {
  if (notices.length === 0) return;
  await sql.query(
    `INSERT INTO les.notice (media_id, body)
     SELECT (body->>'mediaId')::uuid, body FROM jsonb_array_elements($1) AS body`,
    [JSON.stringify(notices)],
  );
}

/** Removes and returns the oldest notices. */
export async function takeNotices(sql: Sql, limit: number): Promise<Notice[]> {
  const { rows } = await sql.query<{ body: Notice }>(
    `WITH taken AS (
       DELETE FROM les.notice WHERE id = ANY(ARRAY(SELECT id FROM les.notice ORDER BY id LIMIT $1))
       RETURNING id, body)
     SELECT body FROM taken ORDER BY id`,
    [limit],
  );
  return rows.map((row) => row.body);
}
