import type { Sql } from '../db/database.js';

/** The message that a process is handling, and the claim that it came in. */
export interface InHand {
  token: string;
  messageId: string;
  fileId: string;
  mediaId: string;
}

/**
 * Records which message of a batch is in hand, so that an operator can skip it. Call it only when the
 * batch will start no other. Returns false if the claim has ended.
 */
export async function recordInHand(sql: Sql, held: InHand): Promise<boolean> {
  const { rowCount } = await sql.query(
    `WITH recorded AS (
       UPDATE les.claim SET in_hand = $2, file_id = $3,
         subject = CASE WHEN file_id = $3 THEN subject END,
         media_ids = ARRAY(SELECT id FROM unnest(media_ids) AS id ORDER BY id = $4 DESC, id)
       WHERE token = (SELECT token FROM les.claim WHERE token = $1 AND in_hand IS DISTINCT FROM $2
                      FOR UPDATE SKIP LOCKED))
     SELECT FROM les.claim WHERE token = $1`,
    [held.token, held.messageId, held.fileId, held.mediaId],
  );
  return rowCount > 0;
}
