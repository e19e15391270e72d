/** What a load owes, and what its closing audit found. */
export const AUDIT_TABLES = `
-- Every type by which the file was routed. Null until it is identified, and for files from 0.1.0.
ALTER TABLE les.file ADD types integer[];

CREATE TABLE les.source (
  media_id uuid PRIMARY KEY,
  route_id bigint NOT NULL,
  -- With links resolved.
  root text NOT NULL,
  -- A few of its files, by which it is known again.
  sample json NOT NULL,
  -- How many entries and bytes it held. Null until it has been listed to the end.
  entries bigint,
  bytes bigint
);

-- The regular files that a source held before any was read, some thousands to a row.
CREATE TABLE les.listing (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  media_id uuid NOT NULL,
  file_ids uuid[] NOT NULL,
  paths text[] NOT NULL
);
ALTER TABLE les.listing ALTER file_ids SET STORAGE EXTERNAL;
CREATE INDEX listing_by_media ON les.listing (media_id);
`;
