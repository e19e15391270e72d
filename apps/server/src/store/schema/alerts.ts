import { NEXT_OUTAGE_KEY } from './keys.js';

export const ALERT_MIGRATIONS = [
  `
  CREATE TABLE les.alert (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    seq bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    kind text NOT NULL,
    subject text NOT NULL,
    severity text NOT NULL,
    title text NOT NULL,
    detail text NOT NULL,
    count double precision NOT NULL,
    queue text,
    media_id uuid,
    raised_at timestamptz NOT NULL DEFAULT now(),
    cleared_at timestamptz,
    acknowledged_at timestamptz,
    acknowledged_by text,
    -- How much of its story has gone to the outbox.
    told text NOT NULL DEFAULT 'nothing' CHECK (told IN ('nothing', 'raised', 'all')),
    -- The count that people last knew of, and since when. It is told again only if it grows.
    known_count double precision NOT NULL DEFAULT 0,
    known_at timestamptz NOT NULL DEFAULT now()
  );
  -- One cause is one alert, however many nodes see it.
  CREATE UNIQUE INDEX ON les.alert (kind, subject) WHERE cleared_at IS NULL;
  CREATE INDEX ON les.alert (seq) WHERE told <> 'all';

  CREATE TABLE les.silence (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    kind text,
    subject text,
    reason text,
    created_by text NOT NULL,
    until timestamptz NOT NULL
  );

  -- Agreed beforehand, since nodes cannot confer once the database is gone.
  CREATE TABLE les.next_outage (alert_id uuid NOT NULL);
  INSERT INTO les.next_outage VALUES (gen_random_uuid());
  `,
  NEXT_OUTAGE_KEY,
];
