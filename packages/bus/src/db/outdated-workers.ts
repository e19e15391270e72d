/**
 * The built-in ETLs that 0.1.0 was running cannot be changed, so the database refuses their claims once
 * this release's ETL is registered in their place: they would not understand what its routes bring.
 * No such process can start later, since 0.1.0 refuses a newer schema.
 */
export const OUTDATED_WORKERS = `
  -- 0.1.0's Expand opened the first three of its types, and only took note of the others.
  UPDATE les.registry SET opens = file_types[1:3]
  WHERE (name, queue, stage) = ('expand', 'expand', 3) AND NOT kit;
  -- Its Identify owed every file, but had no way to say so.
  UPDATE les.registry SET due_types = '{1}'
  WHERE (name, queue, stage) = ('identify', 'identify', 2) AND NOT kit;

  CREATE TABLE les.outdated_worker (
    etl_id uuid PRIMARY KEY,
    name text NOT NULL,
    queue text NOT NULL,
    -- The types of file that it could process.
    file_types integer[] NOT NULL
  );
  INSERT INTO les.outdated_worker
  SELECT DISTINCT ON (etl_id) etl_id, name, queue, CASE name WHEN 'expand' THEN opens ELSE file_types END
  FROM les.worker w JOIN les.registry r USING (name, queue, stage)
  WHERE NOT kit AND (name, stage) IN (('load', 1), ('identify', 2), ('expand', 3), ('carve', 4),
                                      ('exif', 5), ('index', 100), ('maintenance', 255))
    AND name IN (queue, 'maintenance');

  -- It runs as its owner, since an ETL's role was granted its rights before the table was made.
  CREATE FUNCTION les.refuse_outdated_worker() RETURNS trigger LANGUAGE plpgsql
  SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  BEGIN
    -- Maintenance would delete only from the tables that it knows, and would not wait for a backup.
    IF EXISTS (SELECT FROM les.outdated_worker o WHERE etl_id = NEW.etl_id AND (name = 'maintenance'
      OR EXISTS (SELECT FROM les.registry r WHERE (r.name, r.queue) = (o.name, o.queue) AND kit)))
    THEN
      RAISE 'This process is of release 0.1.0, and takes no more work. Stop it, and start % from the new release.', NEW.name;
    END IF;
    RETURN NEW;
  END $$;
  CREATE TRIGGER refuse_outdated_worker BEFORE INSERT ON les.claim
    FOR EACH ROW EXECUTE FUNCTION les.refuse_outdated_worker();
`;
