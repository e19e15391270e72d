export const SUMMARY_MIGRATIONS = [
  `
  -- A process forgets a timeout when it revives, and a timeline has only those that touched a load.
  CREATE TABLE les.timeout (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL DEFAULT now(),
    etl text NOT NULL,
    pid bigint NOT NULL,
    media_id uuid
  );
  CREATE INDEX ON les.timeout (at);

  CREATE INDEX ON les.media ((coalesce((record->>'finishedAt')::float8, 0)), id);
  `,
];
