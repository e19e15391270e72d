import { FLAPS } from './flaps.js';

export const WEBHOOK_MIGRATIONS = [
  `
  -- Those that any node has in its settings. Their addresses and secrets are never stored.
  CREATE TABLE les.webhook (
    name text PRIMARY KEY,
    min_severity text NOT NULL,
    seen_at timestamptz NOT NULL DEFAULT now()
  );

  CREATE TABLE les.outbox (
    seq bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    webhook text NOT NULL REFERENCES les.webhook ON DELETE CASCADE,
    event_id text NOT NULL,
    body text NOT NULL,
    state text NOT NULL CHECK (state IN ('pending', 'delivered', 'failed')),
    tries integer NOT NULL DEFAULT 0,
    -- A node that is trying has it until then; otherwise it is when the next try is due.
    due_at timestamptz NOT NULL DEFAULT now(),
    in_hand boolean NOT NULL DEFAULT false,
    tried_at timestamptz,
    error text,
    created_at timestamptz NOT NULL DEFAULT now(),
    UNIQUE (webhook, event_id)
  );
  CREATE INDEX ON les.outbox (webhook, seq) WHERE state = 'pending';
  CREATE INDEX ON les.outbox (webhook, seq);
  `,
  FLAPS,
];
