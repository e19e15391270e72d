import { HALT_TABLE } from './halt-table.js';
import { IN_HAND_COLUMN } from './in-hand-column.js';
import { MARK_WRITER_COLUMN } from './mark-writer-column.js';
import { OUTDATED_WORKERS } from './outdated-workers.js';
import { PLAN_TABLES } from './plan-tables.js';
import { RETRY_COLUMNS } from './retry-columns.js';
import { QUEUE_RULE_TABLES } from './rule-tables.js';
import { TRY_ERROR_COLUMNS } from './try-error-columns.js';

/** The tables that senders, ETLs and Les share. Append a step; never edit a released one. */
export const BUS_MIGRATIONS = [
  `
  -- Who holds which rows. Deleting a claim is what refuses its owner's late acknowledgement.
  CREATE TABLE les.claim (
    token uuid PRIMARY KEY,
    queue text NOT NULL,
    etl_id uuid NOT NULL,
    pid bigint NOT NULL,
    name text NOT NULL,
    item_ids uuid[] NOT NULL,
    media_ids uuid[] NOT NULL,
    file_id uuid,
    subject text,
    fraction double precision,
    claimed_at timestamptz NOT NULL DEFAULT now()
  ) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);

  -- Only for messages that have failed or made a checkpoint. Each is claimed alone.
  CREATE TABLE les.attempt (
    queue text,
    item_id uuid,
    failures integer NOT NULL,
    state json,
    PRIMARY KEY (queue, item_id)
  );

  CREATE TABLE les.dead_letter (
    id uuid PRIMARY KEY,
    queue text NOT NULL,
    row jsonb NOT NULL,
    state json,
    reason text NOT NULL,
    cause text NOT NULL,
    media_id uuid,
    file_id uuid NOT NULL,
    subject text,
    etl text,
    tries integer NOT NULL,
    -- Which of its media's figures it is counted in; null for what is not work.
    counted_as text CHECK (counted_as IN ('deadLetters', 'problems')),
    created_at timestamptz NOT NULL DEFAULT now()
  );
  CREATE INDEX ON les.dead_letter (media_id);

  CREATE TABLE les.omission (
    id uuid PRIMARY KEY,
    media_id uuid NOT NULL,
    kind text NOT NULL CHECK (kind IN ('lost', 'problem', 'note')),
    file_id uuid,
    path text,
    etl text,
    queue text,
    count numeric NOT NULL,
    reason text NOT NULL,
    at timestamptz NOT NULL DEFAULT now()
  );
  CREATE INDEX ON les.omission (media_id, id);

  CREATE TABLE les.timeline (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    media_id uuid NOT NULL,
    kind text NOT NULL,
    text text NOT NULL,
    at timestamptz NOT NULL DEFAULT now()
  );
  CREATE INDEX ON les.timeline (media_id, id);

  -- What the leader must learn that no status message can say. It takes them as it takes those.
  CREATE TABLE les.notice (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    media_id uuid,
    body jsonb NOT NULL
  );

  CREATE TABLE les.registry (
    name text PRIMARY KEY,
    queue text NOT NULL,
    stage integer NOT NULL,
    mode text NOT NULL CHECK (mode IN ('streaming', 'linear')),
    file_types integer[] NOT NULL,
    route_id bigint NOT NULL,
    own_loads_only boolean NOT NULL
  );

  -- Processes built on the kit, and their running totals.
  CREATE TABLE les.worker (
    etl_id uuid PRIMARY KEY,
    pid bigint NOT NULL,
    name text NOT NULL,
    queue text NOT NULL,
    stage integer NOT NULL,
    host text NOT NULL,
    supervisor text,
    -- Why it cannot get on, such as a full disk.
    trouble text,
    started_at timestamptz NOT NULL DEFAULT now(),
    exited_at timestamptz
  );
  CREATE TABLE les.worker_total (
    etl_id uuid,
    media_id uuid,
    sent bigint NOT NULL,
    received bigint NOT NULL,
    PRIMARY KEY (etl_id, media_id)
  ) WITH (fillfactor = 70);

  CREATE TABLE les.media_priority (media_id uuid PRIMARY KEY, priority integer NOT NULL);
  CREATE TABLE les.paused_queue (name text PRIMARY KEY);

  -- What the leader publishes to other processes.
  CREATE TABLE les.setting (name text PRIMARY KEY, value jsonb NOT NULL);

  -- A catalog replaces this with a lookup.
  CREATE FUNCTION les.file_path(file_id uuid) RETURNS text
    LANGUAGE sql STABLE AS 'SELECT NULL::text';
  `,
  QUEUE_RULE_TABLES,
  PLAN_TABLES,
  RETRY_COLUMNS,
  TRY_ERROR_COLUMNS,
  HALT_TABLE,
  IN_HAND_COLUMN,
  MARK_WRITER_COLUMN,
  OUTDATED_WORKERS,
];
