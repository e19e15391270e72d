/** What each load owes, and what each ETL has finished. */
export const PLAN_TABLES = `
  ALTER TABLE les.registry
    DROP CONSTRAINT registry_pkey,
    ADD PRIMARY KEY (name, queue, route_id),
    ADD kit boolean NOT NULL DEFAULT false,
    ADD opens integer[] NOT NULL DEFAULT '{}',
    ADD due_types integer[] NOT NULL DEFAULT '{}';

  CREATE TABLE les.plan (media_id uuid PRIMARY KEY, body json NOT NULL);

  -- One row for a batch, written in the transaction that it tells of.
  CREATE TABLE les.receipt (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    media_id uuid NOT NULL,
    queue text NOT NULL,
    outcome text NOT NULL,
    etl_id uuid,
    file_ids uuid[] NOT NULL
  );
  -- Random ids do not compress, and trying is slow.
  ALTER TABLE les.receipt ALTER file_ids SET STORAGE EXTERNAL;
  CREATE INDEX ON les.receipt (media_id, queue);

  -- Queues that are no part of any load.
  CREATE TABLE les.excluded_queue (name text PRIMARY KEY);

  -- Each closing audit replaces what the one before it found.
  ALTER TABLE les.omission ADD from_audit boolean NOT NULL DEFAULT false;
`;
