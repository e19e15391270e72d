/** The leader's store, and the audit log. Append a step; never edit a released one. */
export const SERVER_MIGRATIONS = [
  `
  CREATE TABLE les.lease (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    term bigint NOT NULL DEFAULT 0,
    node text,
    observing boolean NOT NULL DEFAULT false,
    expires_at timestamptz NOT NULL DEFAULT '-infinity',
    -- Rises with each step that changes something; rows carry the version that last wrote them.
    version bigint NOT NULL DEFAULT 0,
    -- Milliseconds for which a leader has been listening, as of clock_at.
    clock double precision NOT NULL DEFAULT 0,
    clock_at timestamptz NOT NULL DEFAULT now(),
    caught_up_at timestamptz,
    is_verbose boolean NOT NULL DEFAULT false,
    verbose_order json NOT NULL DEFAULT '[0, 0, 0]',
    forgotten bigint NOT NULL DEFAULT 0
  );
  INSERT INTO les.lease DEFAULT VALUES;

  CREATE TABLE les.investigation (id uuid PRIMARY KEY, name text NOT NULL UNIQUE);

  CREATE TABLE les.media (
    id uuid PRIMARY KEY,
    name text NOT NULL,
    path text,
    investigation_id uuid REFERENCES les.investigation ON DELETE SET NULL,
    -- The rest is the leader's. The record is its whole memory of the media, and is null until it
    -- has heard of a load; the other columns repeat parts of it for sorting and filtering.
    state text NOT NULL,
    sent numeric NOT NULL,
    percent double precision NOT NULL DEFAULT 0,
    started_at timestamptz NOT NULL DEFAULT now(),
    record json,
    backlog json NOT NULL DEFAULT '[]',
    inferred boolean NOT NULL DEFAULT false,
    version bigint NOT NULL DEFAULT 0
  );
  CREATE INDEX ON les.media (started_at, id);
  CREATE INDEX ON les.media (lower(name), id);
  CREATE INDEX ON les.media (state);
  CREATE INDEX ON les.media (version);

  CREATE TABLE les.tally (
    media_id uuid,
    etl_id uuid,
    pid bigint,
    name text NOT NULL,
    stage bigint NOT NULL,
    reported_sent numeric NOT NULL,
    reported_received numeric NOT NULL,
    sent numeric NOT NULL,
    received numeric NOT NULL,
    first_at double precision NOT NULL,
    last_at double precision NOT NULL,
    PRIMARY KEY (media_id, etl_id, pid)
  ) WITH (fillfactor = 70);

  CREATE TABLE les.process (
    etl_id uuid,
    pid bigint,
    state text NOT NULL,
    media_id uuid,
    timeout_ms double precision NOT NULL,
    record json NOT NULL,
    version bigint NOT NULL,
    PRIMARY KEY (etl_id, pid)
  ) WITH (fillfactor = 50);

  CREATE TABLE les.media_sample (
    media_id uuid,
    bucket bigint,
    at timestamptz NOT NULL,
    sent numeric NOT NULL,
    received numeric NOT NULL,
    PRIMARY KEY (media_id, bucket)
  );

  CREATE TABLE les.queue_sample (
    step integer,
    at timestamptz,
    queue text,
    waiting double precision NOT NULL,
    in_flight double precision NOT NULL,
    PRIMARY KEY (step, at, queue)
  );

  CREATE TABLE les.dump (
    id uuid PRIMARY KEY,
    created_at timestamptz NOT NULL DEFAULT now(),
    body text NOT NULL
  );

  CREATE TABLE les.audit (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL DEFAULT now(),
    actor text NOT NULL,
    via text,
    action text NOT NULL,
    target json NOT NULL,
    outcome text NOT NULL,
    detail text,
    address text,
    times integer NOT NULL DEFAULT 1,
    -- Set where repeats are counted: the minute, and a digest of the rest.
    sameness text
  );
  CREATE INDEX ON les.audit (at);
  CREATE UNIQUE INDEX ON les.audit (sameness) WHERE sameness IS NOT NULL;
  `,
  // A third-party ETL's counts under every way of counting.
  'ALTER TABLE les.tally ADD readings text',
];
