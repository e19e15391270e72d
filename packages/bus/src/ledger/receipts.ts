import { isWork, mediaOf, type Message } from '#codec';
import type { Sql } from '../db/database.js';

export interface Receipt {
  mediaId: string;
  /**
   * `done`: the queue's ETL finished the file. `stage-done`: it finished a start message.
   * `removed`: an operator purged, discarded or moved the message. `resent`: the audit sent it again.
   * `skipped`: a selector that the load began with left it out.
   * A rerun of the ETL empties its rows, and marks them `replaced`.
   */
  outcome: 'done' | 'stage-done' | 'removed' | 'resent' | 'skipped';
  /** Null for work that is not a file. The row still shows that its process gives receipts. */
  fileId: string | null;
}

/** Call it in the transaction that does what the receipts say. */
export async function giveReceipts(
  sql: Sql,
  queue: string,
  receipts: Receipt[],
  etlId: string | null = null,
): Promise<void> {
  if (receipts.length === 0) return;
  const batches = new Map<string, Receipt & { fileIds: string[] }>();
  for (const receipt of receipts) {
    const key = receipt.mediaId + receipt.outcome;
    if (!batches.has(key)) batches.set(key, { ...receipt, fileIds: [] });
    if (receipt.fileId) batches.get(key)!.fileIds.push(receipt.fileId);
  }
  const rows = [...batches.values()];
  await sql.query(
    `INSERT INTO les.receipt (media_id, queue, outcome, etl_id, file_ids)
     SELECT media_id, $1, outcome, $2, ids::uuid[]
     FROM unnest($3::uuid[], $4::text[], $5::text[]) AS r(media_id, outcome, ids)`,
    [
      queue,
      etlId,
      rows.map((row) => row.mediaId),
      rows.map((row) => row.outcome),
      rows.map((row) => `{${row.fileIds.join()}}`),
    ],
  );
}

/** The receipts for finishing these messages. */
export function receiptsFor(messages: Message[]): Receipt[] {
  return messages.flatMap((message): Receipt | [] => {
    const mediaId = isWork(message) && mediaOf(message);
    if (!mediaId) return [];
    const outcome = message.kind === 'stage-start' ? 'stage-done' : 'done';
    return { mediaId, outcome, fileId: message.kind === 'file' ? message.fileId : null };
  });
}
