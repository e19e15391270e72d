import { type Bus, migrate } from '#bus';
import { AUDIT_TABLES } from './audit-tables.js';
import { setUpRecords } from './record-tables.js';
import { SIZE_TABLES } from './size-tables.js';
import { WORD_TABLES } from './word-tables.js';

const FIRST = `
CREATE TABLE les.depot (
  id uuid PRIMARY KEY,
  path text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  -- Its writer's lease. Once past, it is never renewed: the depot is no longer being written.
  open_until timestamptz NOT NULL,
  -- Nothing refers to it and nothing may start to, so its file can go.
  retired boolean NOT NULL DEFAULT false
);

-- Two different files can be made to share an MD5, so the key holds a second hash.
CREATE TABLE les.content (
  md5 text COLLATE "C" NOT NULL,
  sha256 text COLLATE "C" NOT NULL,
  size bigint NOT NULL,
  -- Both are null while the contents are known to be missing.
  depot_id uuid REFERENCES les.depot,
  depot_offset bigint,
  PRIMARY KEY (md5, sha256),
  CHECK ((depot_id IS NULL) = (depot_offset IS NULL))
);
CREATE INDEX content_by_depot ON les.content (depot_id, depot_offset);

CREATE TABLE les.file (
  id uuid PRIMARY KEY,
  -- The order of cataloguing, which lists page by: a path can be too long for an index.
  seq bigint GENERATED ALWAYS AS IDENTITY,
  media_id uuid NOT NULL,
  parent_id uuid,
  kind text NOT NULL,
  path text NOT NULL,
  -- The exact bytes of a name that the path can show only with escapes.
  raw_name bytea,
  size bigint NOT NULL,
  -- Null when nothing was read. An empty file has an MD5 but no SHA-256, and no row in content.
  md5 text COLLATE "C",
  sha256 text COLLATE "C",
  signature bigint NOT NULL,
  origin text NOT NULL,
  -- How many archives it lies within.
  depth smallint NOT NULL,
  -- Null until it is identified.
  type integer,
  modified_at timestamptz,
  -- Why it has no contents, or what is odd about them.
  remark text,
  FOREIGN KEY (md5, sha256) REFERENCES les.content
);
CREATE INDEX file_by_media ON les.file (media_id, seq);
CREATE INDEX file_by_parent ON les.file (parent_id, seq);
CREATE INDEX file_by_md5 ON les.file (md5);

-- What the archives nested in an outermost archive have expanded to, all told.
CREATE TABLE les.expansion (
  media_id uuid NOT NULL,
  file_id uuid NOT NULL,
  bytes bigint NOT NULL,
  PRIMARY KEY (media_id, file_id)
);

-- Where a file lay when it was cut into carve messages. Its contents may have moved since.
CREATE TABLE les.carve_source (
  file_id uuid NOT NULL,
  depot_id uuid NOT NULL,
  media_id uuid NOT NULL,
  depot_offset bigint NOT NULL,
  size bigint NOT NULL,
  PRIMARY KEY (media_id, file_id, depot_id)
);

CREATE TABLE les.exif (
  file_id uuid PRIMARY KEY,
  media_id uuid NOT NULL,
  make text,
  model text,
  body_serial_number text,
  lens_serial_number text,
  -- The camera's own clock, whose time zone is not known.
  device_time timestamp,
  gps_time timestamptz,
  latitude double precision,
  longitude double precision,
  altitude double precision,
  heading double precision,
  focal_length double precision,
  shutter_count integer
);
CREATE INDEX exif_by_media ON les.exif (media_id);

-- A file with more words than one tsvector holds has several parts.
CREATE TABLE les.text_index (
  media_id uuid NOT NULL,
  file_id uuid NOT NULL,
  part integer NOT NULL,
  words tsvector NOT NULL,
  PRIMARY KEY (media_id, file_id, part)
);
-- Lists of distinct words hardly compress, and trying is slow.
ALTER TABLE les.text_index ALTER words SET STORAGE EXTERNAL;
CREATE INDEX text_index_by_word ON les.text_index USING gin (words)
  WITH (gin_pending_list_limit = 16384);

CREATE TABLE les.primary_photo (
  media_id uuid PRIMARY KEY,
  file_id uuid NOT NULL REFERENCES les.file ON DELETE CASCADE
);

CREATE OR REPLACE FUNCTION les.file_path(file_id uuid) RETURNS text
  LANGUAGE sql STABLE AS 'SELECT path FROM les.file WHERE id = $1';
`;

/** Every table whose rows belong to one media, named by its media_id, in an order fit for deleting. */
export const MEDIA_TABLES = [
  'les.listing',
  'les.source',
  'les.source_read',
  'les.primary_photo',
  'les.text_index',
  'les.exif',
  'les.carve_source',
  'les.expansion',
  'les.event',
  'les.tagged_item',
  'les.website_visit',
  'les.file',
] as const;

/** Creates the catalog, or brings it up to date. */
export async function setUpCatalog(bus: Bus): Promise<void> {
  await setUpRecords(bus);
  await migrate(bus.db, 'catalog', [FIRST, AUDIT_TABLES, SIZE_TABLES, WORD_TABLES]);
}
