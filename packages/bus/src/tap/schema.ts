import { COLUMN_LIST } from '../db/queue-tables.js';

/** A large row takes more places in its tap, so that the bound is one of bytes too. */
const PLACES = `1 + (octet_length("DepotFilename") + coalesce(octet_length("File Contents"), 0)) / 1024`;

/**
 * The trigger's arguments are the capacity and the names of three sequences: places written, places
 * read, and rows dropped. Sequences take no row lock and raise no serialization failure, so senders
 * never wait for each other or for Les.
 */
export const TAP_MIGRATIONS = [
  `
  CREATE SEQUENCE les.tap_id;

  -- Truncating would lock the table, and the trigger does not wait for locks.
  CREATE TABLE les.tap_row (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    queue text NOT NULL,
    place bigint NOT NULL,
    places integer NOT NULL,
    xid xid8 NOT NULL DEFAULT pg_current_xact_id(),
    at timestamptz NOT NULL DEFAULT clock_timestamp(),
    "QueueItemID" uuid, "QueueItemAvailable" boolean, "Priority" integer, "RouteID" integer,
    "FileID" uuid, "ParentID" uuid, "MediaID" uuid, "DepotID" uuid, "Offset" bigint, "Length" bigint,
    "MD5" bpchar, "Signature" integer, "Type" smallint, "Types" smallint[], "DepotFilename" text,
    "Don't Route" boolean, "File Contents" text
  ) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000,
          autovacuum_vacuum_cost_delay = 0, vacuum_truncate = false);

  CREATE FUNCTION les.tap_copy() RETURNS trigger
  LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  DECLARE
    written regclass;
    last_place bigint;
    copied bigint := 0;
  BEGIN
    BEGIN
      written := TG_ARGV[1];
      last_place := coalesce(pg_sequence_last_value(TG_ARGV[2]::regclass), 0) + TG_ARGV[0]::bigint;
      IF coalesce(pg_sequence_last_value(written), 0) < last_place THEN
        LOCK TABLE les.tap_row IN ROW EXCLUSIVE MODE NOWAIT;
        INSERT INTO les.tap_row (queue, place, places, ${COLUMN_LIST})
        SELECT * FROM (
          SELECT TG_TABLE_NAME::text,
                 CASE WHEN places = 1 THEN nextval(written)
                      ELSE (SELECT max(nextval(written)) FROM generate_series(1, places)) END AS place,
                 places, ${COLUMN_LIST}
          FROM (SELECT ${PLACES} AS places, ${COLUMN_LIST} FROM inserted) sized OFFSET 0) placed
        WHERE place <= last_place;
        GET DIAGNOSTICS copied = ROW_COUNT;
      END IF;
      IF copied = (SELECT count(*) FROM inserted) THEN RETURN NULL; END IF;
    EXCEPTION WHEN OTHERS THEN
      copied := 0;
    END;
    BEGIN
      PERFORM nextval(TG_ARGV[3]::regclass) FROM (SELECT FROM inserted OFFSET copied) dropped;
    EXCEPTION WHEN OTHERS THEN
      NULL;
    END;
    RETURN NULL;
  END $$;
  -- A trigger needs this right only when it is created, so senders need none.
  REVOKE ALL ON FUNCTION les.tap_copy() FROM PUBLIC;
  `,
];
