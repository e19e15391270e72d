/**
 * The feed carries what the leader saw to the watchers and recorders on every node. It is written only
 * while there are any. Writers take turns at the head, so entries become visible in order, and its
 * running totals tell a reader how much it missed.
 */
export const WATCH_MIGRATIONS = [
  `
  CREATE TABLE les.watcher (
    id uuid PRIMARY KEY,
    recording boolean NOT NULL,
    needs_state boolean NOT NULL,
    expires_at timestamptz NOT NULL
  );

  CREATE TABLE les.feed_head (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    entries bigint NOT NULL DEFAULT 0,
    messages bigint NOT NULL DEFAULT 0,
    bytes bigint NOT NULL DEFAULT 0
  );
  INSERT INTO les.feed_head DEFAULT VALUES;

  CREATE UNLOGGED TABLE les.feed (
    id bigint PRIMARY KEY,
    messages_before bigint NOT NULL,
    messages_after bigint NOT NULL,
    bytes_before bigint NOT NULL,
    written_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    body text NOT NULL
  );
  ALTER TABLE les.feed ALTER body SET STORAGE EXTERNAL;
  `,
];
