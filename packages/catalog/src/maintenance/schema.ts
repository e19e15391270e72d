import { type Bus, migrate } from '#bus';
import { CONFINED_COLUMN } from './confined-column.js';
import { ERASING_COLUMN } from './erasing-column.js';

const FIRST = `
CREATE TABLE les.maintenance_run (
  -- Also the id of its queue row.
  id uuid PRIMARY KEY,
  seq bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
  task text NOT NULL,
  media_id uuid,
  investigation_id uuid,
  -- Names are copied, since a run outlives the media that it deletes.
  media_name text,
  investigation_name text,
  path text,
  reindex boolean NOT NULL DEFAULT false,
  reclaim_id uuid,
  requested_by text,
  state text NOT NULL,
  -- Whether more may yet be learnt of it.
  open boolean NOT NULL DEFAULT true,
  -- It is running for as long as this claim lasts.
  claim_token uuid,
  created_at timestamptz NOT NULL DEFAULT now(),
  started_at timestamptz,
  finished_at timestamptz,
  fraction double precision,
  detail text,
  figures jsonb NOT NULL DEFAULT '{}'
);
CREATE INDEX ON les.maintenance_run (seq) WHERE open;
CREATE INDEX ON les.maintenance_run (reclaim_id);

CREATE TABLE les.maintenance_request (
  actor text,
  key text,
  request jsonb NOT NULL,
  run_id uuid NOT NULL REFERENCES les.maintenance_run ON DELETE CASCADE,
  created_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (actor, key)
);

-- Where the maintenance ETL that started last looks for files to delete.
CREATE TABLE les.maintenance_folder (path text PRIMARY KEY);

-- Lets Clean Database finish a deletion that was cut short, and remove what arrived late.
CREATE TABLE les.deleted_media (media_id uuid PRIMARY KEY);
`;

/** The tables that track maintenance. They need no catalog. */
export const MAINTENANCE_MIGRATIONS = [FIRST, ERASING_COLUMN, CONFINED_COLUMN];

export async function setUpMaintenance(bus: Bus): Promise<void> {
  await migrate(bus.db, 'maintenance', MAINTENANCE_MIGRATIONS);
}
