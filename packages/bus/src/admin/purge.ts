import { NIL_GUID } from '#codec';
import type { Bus } from '../db/bus.js';
import { SUBJECT_FILE_ID } from '../db/work.js';
import { recordOmissions, type Omission } from '../ledger/omissions.js';
import { sweep, type SweepRequest, type Swept } from './sweep.js';
import {
  countByMedia,
  recordRemoval,
  TimelineLine,
  touchedColumns,
  type Touched,
} from './timeline-line.js';

/** A load's report names this many files for one purge, and counts the rest. */
const NAMED_FOR_EACH_MEDIA = 1000;

type Purged = Touched & { fileId: string; path: string | null };

/** Deletes waiting messages. Each that was work is booked as lost, in the transaction that deletes it. */
export function purgeMessages(bus: Bus, queue: string, request: SweepRequest): Promise<Swept> {
  const { by } = request;
  const timeline = new TimelineLine(
    'lost',
    (messages) => `${by} purged ${messages} from the queue “${queue}”.`,
  );
  const loss = {
    kind: 'lost',
    queue,
    reason: `Purged from the queue “${queue}” by ${by}.`,
  } as const;
  const named = new Map<string, number>();

  function lossesOf(rows: Purged[]): Omission[] {
    const losses: Omission[] = [];
    const unnamed: Purged[] = [];
    for (const row of rows) {
      const { mediaId, fileId, path } = row;
      if (!mediaId) continue;
      named.set(mediaId, (named.get(mediaId) ?? 0) + 1);
      if (named.get(mediaId)! > NAMED_FOR_EACH_MEDIA) unnamed.push(row);
      else losses.push({ ...loss, mediaId, fileId, path });
    }
    for (const [mediaId, count] of countByMedia(unnamed)) losses.push({ ...loss, mediaId, count });
    return losses;
  }

  return sweep(bus, queue, { ...request, waiting: true }, async (sql, ids) => {
    const { rows } = await sql.query<Purged>(
      `WITH purged AS (
         DELETE FROM ${bus.table(queue)} WHERE "QueueItemID" = ANY($1) AND "QueueItemAvailable"
         RETURNING ${touchedColumns(bus, queue)}, "FileID" AS "fileId", "DepotID" = '${NIL_GUID}' AS loose,
                   ${SUBJECT_FILE_ID} AS subject,
                   left("DepotFilename", 4096) AS text),
       forgotten AS (DELETE FROM les.attempt WHERE queue = $2 AND item_id IN (SELECT id FROM purged))
       SELECT id, "mediaId", "fileId", carried,
              CASE WHEN loose OR subject <> "fileId"
                   THEN coalesce(les.file_path(subject), nullif(text, '')) END AS path
       FROM purged`,
      [ids, queue],
    );
    await recordRemoval(sql, queue, rows);
    await recordOmissions(sql, lossesOf(rows));
    await timeline.add(sql, rows);
    return rows.length;
  });
}
