import type { EventMessage, TagMessage, WebsiteVisitMessage } from '#codec';
import type { Writer } from './definition.js';

export function asJson(entries: { item: object }[]): string {
  return JSON.stringify(
    entries.map((entry) => entry.item),
    (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value),
  );
}

export const saveEvents: Writer<EventMessage> = async (sql, entries) => {
  await sql.query(
    `INSERT INTO les.event (id, media_id, file_id, event_type, started, ended, title, description)
     SELECT * FROM json_to_recordset($1) AS n (
       "eventId" uuid, "mediaId" uuid, "fileId" uuid, "eventType" bigint, start numeric,
       "end" numeric, title text, description text)`,
    [asJson(entries)],
  );
};

/** An item that has the tag already keeps its first reason, and no message goes out. */
export const saveAndSendTags: Writer<TagMessage & { name: string }> = async (sql, entries) => {
  const json = asJson(entries);
  await sql.query(
    `INSERT INTO les.tag (id, name)
     SELECT DISTINCT * FROM json_to_recordset($1) AS n ("tagId" uuid, name text) ORDER BY 1
     ON CONFLICT DO NOTHING`,
    [json],
  );
  const { rows } = await sql.query<{ key: string }>(
    `INSERT INTO les.tagged_item (media_id, item_id, tag_id, item_type, source, reason)
     SELECT * FROM json_to_recordset($1) AS n (
       "mediaId" uuid, "itemId" uuid, "tagId" uuid, "itemType" numeric, source bigint, reason text)
     ON CONFLICT DO NOTHING RETURNING concat(media_id, item_id, tag_id) AS key`,
    [json],
  );
  const fresh = new Set(rows.map((row) => row.key));
  for (const { item, job } of entries) {
    const { name, ...tag } = item;
    if (fresh.delete(`${tag.mediaId}${tag.itemId}${tag.tagId}`.toLowerCase())) job.send(tag);
  }
};

export const saveVisits: Writer<WebsiteVisitMessage> = async (sql, entries) => {
  await sql.query(
    `INSERT INTO les.website_visit (id, media_id, file_id, url, visited, url_offset, visit_type, method)
     SELECT * FROM json_to_recordset($1) AS n (
       "visitId" uuid, "mediaId" uuid, "fileId" uuid, url text, "when" numeric, "urlOffset" numeric,
       "visitType" integer, method bigint)`,
    [asJson(entries)],
  );
};
