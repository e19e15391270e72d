/** Running totals, so that a list of loads never has to count files. */
export const SIZE_TABLES = `
-- How many regular files it held. Null until it has been listed to the end.
ALTER TABLE les.source ADD files bigint;
UPDATE les.source s SET files = (
  SELECT count(DISTINCT file_id) FROM les.listing l, unnest(l.file_ids) AS file_id
  WHERE l.media_id = s.media_id)
WHERE entries IS NOT NULL;

-- The regular files read from a source so far. It changes in the transaction that catalogues them.
CREATE TABLE les.source_read (
  media_id uuid PRIMARY KEY,
  files bigint NOT NULL,
  bytes numeric NOT NULL
);
INSERT INTO les.source_read
SELECT media_id, count(*) FILTER (WHERE kind = 'file' AND md5 IS NOT NULL),
       coalesce(sum(size) FILTER (WHERE kind = 'file' AND md5 IS NOT NULL), 0)
FROM les.file WHERE origin = 'normal' GROUP BY media_id;
`;
