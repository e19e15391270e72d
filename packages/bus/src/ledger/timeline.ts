import type { Sql } from '../db/database.js';
import { storable } from '../db/storable.js';

export interface TimelineEvent {
  mediaId: string;
  kind: string;
  text: string;
}

/** Adds to the record of what happened to each load. */
export async function addToTimeline(sql: Sql, events: TimelineEvent[]): Promise<void> {
  if (events.length === 0) return;
  await sql.query(
    `INSERT INTO les.timeline (media_id, kind, text)
     SELECT * FROM unnest($1::uuid[], $2::text[], $3::text[])`,
    [
      events.map((event) => event.mediaId),
      events.map((event) => event.kind),
      events.map((event) => storable(event.text, 2000)),
    ],
  );
}
