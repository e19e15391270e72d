-- An ETL in plain SQL, which adds up the files and bytes of each media. Run this file once, and
-- then `SELECT count_bytes();` again and again, as psql's \watch does.

-- The schema is named, since a role called les would otherwise create things in Les's own.
CREATE TABLE public."count bytes" (LIKE "queue template" INCLUDING ALL);
-- In load configuration 0, send it type 1: any file.
INSERT INTO "ETLRoute" ("LoadConfigurationID", "FileTypeID", "ETLQueueName")
VALUES (0, 1, 'count bytes');

CREATE TABLE public.media_size (media_id uuid PRIMARY KEY, files bigint NOT NULL, bytes numeric NOT NULL);

-- A status message. FACE marks it, and the fixed GUID is this ETL's id.
CREATE FUNCTION public.count_bytes_status(name text, media_id uuid, received bigint) RETURNS void
LANGUAGE sql AS $$
  INSERT INTO les ("QueueItemAvailable", "RouteID", "FileID", "ParentID", "MediaID", "DepotID",
                   "Offset", "Length", "MD5", "Signature", "Type", "DepotFilename", "Don't Route")
  VALUES (true, 0, 'face0000-0000-0000-0000-000000000000', 'c0047b17-e500-4000-8000-000000000001',
          media_id, '00000000-0000-0000-0000-000000000000',
          10, -- stage
          0, -- Sent
          name,
          1, -- process id: always the same, since the totals outlive any one session
          0, received::text, false)
$$;

-- One call is one transaction, so taking messages, the work and the report happen once or not at all.
CREATE FUNCTION public.count_bytes() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  total record;
BEGIN
  FOR total IN
    WITH taken AS (
      DELETE FROM "count bytes" WHERE "QueueItemID" = ANY (ARRAY(
        SELECT "QueueItemID" FROM "count bytes" WHERE "QueueItemAvailable"
        ORDER BY "Priority" DESC LIMIT 1000 FOR UPDATE SKIP LOCKED))
      RETURNING "MediaID", "Length"
    )
    INSERT INTO media_size AS s
    SELECT "MediaID", count(*), sum("Length") FROM taken GROUP BY 1 ORDER BY 1
    ON CONFLICT (media_id)
      DO UPDATE SET files = s.files + excluded.files, bytes = s.bytes + excluded.bytes
    RETURNING media_id, files
  LOOP
    -- Received is a running total for each media.
    PERFORM count_bytes_status('count bytes', total.media_id, total.files);
  END LOOP;
  IF FOUND THEN
    PERFORM count_bytes_status('Idle', '00000000-0000-0000-0000-000000000000', 0);
  END IF;
END $$;
