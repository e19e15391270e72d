import { type Bus, migrate, type Sql } from '#bus';
import type { WebsiteVisitMessage } from '#codec';

// Times are Windows FILETIME, all 64 bits of it, as in the messages.
const FIRST = `
CREATE TABLE les.event (
  id uuid PRIMARY KEY,
  media_id uuid NOT NULL,
  file_id uuid NOT NULL,
  event_type bigint NOT NULL,
  started numeric(20) NOT NULL,
  ended numeric(20) NOT NULL,
  title text NOT NULL,
  description text NOT NULL
);
CREATE INDEX event_by_file ON les.event (media_id, file_id);

CREATE TABLE les.tag (
  id uuid PRIMARY KEY,
  name text NOT NULL
);

CREATE TABLE les.tagged_item (
  media_id uuid NOT NULL,
  item_id uuid NOT NULL,
  tag_id uuid NOT NULL REFERENCES les.tag,
  item_type numeric(20) NOT NULL,
  source bigint NOT NULL,
  reason text NOT NULL,
  PRIMARY KEY (media_id, item_id, tag_id)
);
CREATE INDEX tagged_item_by_tag ON les.tagged_item (tag_id);

CREATE TABLE les.website_visit (
  id uuid PRIMARY KEY,
  media_id uuid NOT NULL,
  file_id uuid NOT NULL,
  url text NOT NULL,
  visited numeric(20) NOT NULL,
  url_offset numeric(20) NOT NULL,
  visit_type integer NOT NULL,
  method bigint NOT NULL
);
CREATE INDEX website_visit_by_file ON les.website_visit (media_id, file_id);
`;

/** Creates the tables of events, tags and website visits, or brings them up to date. */
export async function setUpRecords(bus: Bus): Promise<void> {
  await migrate(bus.db, 'records', [FIRST]);
}

/** A visit with its whole URL. One that was recorded elsewhere stays marked as cut. */
export async function withFullUrl(
  sql: Sql,
  visit: WebsiteVisitMessage,
): Promise<WebsiteVisitMessage> {
  const { rows } = await sql.query<{ url: string }>(
    'SELECT url FROM les.website_visit WHERE id = $1',
    [visit.visitId],
  );
  return rows[0] ? { ...visit, url: rows[0].url, urlIsCut: false } : visit;
}
