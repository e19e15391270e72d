/** What administrators have laid down for queues, and what carrying that out must remember. */
export const QUEUE_RULE_TABLES = `
  CREATE TABLE les.queue_setting (pattern text PRIMARY KEY, settings jsonb NOT NULL);

  -- Beside "ETLRoute", to which no column may be added.
  CREATE TABLE les.route_selector (
    route_id bigint,
    file_type integer,
    queue text,
    selector text NOT NULL,
    PRIMARY KEY (route_id, file_type, queue)
  );

  CREATE TABLE les.bridge (
    name text PRIMARY KEY,
    source text NOT NULL,
    target text NOT NULL,
    -- The name of a second bus, or null for this one.
    bus text,
    selector text
  );

  -- Messages that a bridge has brought here, until their sender knows that they arrived.
  CREATE TABLE les.bridge_receipt (item_id uuid PRIMARY KEY, at timestamptz NOT NULL DEFAULT now());

  -- ETL processes that are waiting for room, from which a cycle can be seen.
  CREATE TABLE les.room_wait (
    etl_id uuid PRIMARY KEY,
    own_queue text NOT NULL,
    full_queue text NOT NULL,
    until timestamptz NOT NULL
  );

  -- A row has no time, but it has the id of the transaction that wrote it. These date such ids.
  CREATE TABLE les.transaction_mark (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL DEFAULT now(),
    next_xid xid8 NOT NULL
  );

  -- Work that an operator took from the queue of an ETL that loads need.
  CREATE TABLE les.moved_message (
    item_id uuid,
    home text,
    at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (item_id, home)
  );

  CREATE TABLE les.reply (request_id uuid PRIMARY KEY, row json, until timestamptz NOT NULL);
`;
