import { v7 as uuidv7 } from 'uuid';
import type { Sql } from '../db/database.js';
import { storable } from '../db/storable.js';
import { postNotices, type BooksNotice } from './notices.js';

export interface Omission {
  mediaId: string;
  /**
   * `lost`: messages that left the bus without being done, which settles them in the books.
   * `problem`: something unreadable. `note`: passed over for a good reason, and no error.
   */
  kind: 'lost' | 'problem' | 'note';
  reason: string;
  fileId?: string | null;
  /** The default is the file's path in the catalog. */
  path?: string | null;
  etl?: string | null;
  queue?: string | null;
  count?: number;
  /** Set when it is about a linear stage's start message, so that a later pass can replace it. */
  pass?: number;
}

/** Lists omissions in their load reports, without touching the books. */
export async function listInReport(
  sql: Sql,
  omissions: Omission[],
  fromAudit = false,
): Promise<void> {
  if (omissions.length === 0) return;
  const rows = omissions.map((omission) => ({
    ...omission,
    id: uuidv7(),
    path: omission.path && storable(omission.path),
    reason: storable(omission.reason, 2000),
  }));
  await sql.query(
    `INSERT INTO les.omission (id, media_id, kind, file_id, path, etl, queue, count, reason, pass, from_audit)
     SELECT id, "mediaId", kind, "fileId", coalesce(path, les.file_path("fileId")), etl, queue,
            coalesce(count, 1), reason, pass, $2
     FROM json_to_recordset($1) AS o(id uuid, "mediaId" uuid, kind text, "fileId" uuid, path text,
                                     etl text, queue text, count numeric, reason text, pass bigint)`,
    [JSON.stringify(rows), fromAudit],
  );
}

/** Lists omissions and books them, so that a loss or a problem rules out a plain `complete`. */
export async function recordOmissions(sql: Sql, omissions: Omission[]): Promise<void> {
  await listInReport(sql, omissions);
  const books = new Map<string, BooksNotice>();
  for (const { mediaId, kind, count = 1 } of omissions) {
    if (kind === 'note') continue;
    const figure = kind === 'lost' ? 'lost' : 'problems';
    const notice = books.get(mediaId) ?? { type: 'books', mediaId };
    books.set(mediaId, { ...notice, [figure]: (notice[figure] ?? 0) + count });
  }
  await postNotices(sql, [...books.values()]);
}
