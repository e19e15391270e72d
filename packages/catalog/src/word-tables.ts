/** The search index, by contents. `les.text_index` holds what 0.1.0 indexed, file by file. */
export const WORD_TABLES = `
-- Contents with more words than one tsvector holds have several parts.
CREATE TABLE les.content_words (
  md5 text COLLATE "C" NOT NULL,
  sha256 text COLLATE "C" NOT NULL,
  part integer NOT NULL,
  -- Set on the last part, once the contents have been read to the end and matched their hash.
  whole boolean NOT NULL,
  words tsvector NOT NULL,
  PRIMARY KEY (md5, sha256, part),
  FOREIGN KEY (md5, sha256) REFERENCES les.content ON DELETE CASCADE
);
-- Lists of distinct words hardly compress, and trying is slow.
ALTER TABLE les.content_words ALTER words SET STORAGE EXTERNAL;
CREATE INDEX content_by_word ON les.content_words USING gin (words)
  WITH (gin_pending_list_limit = 16384);
`;
