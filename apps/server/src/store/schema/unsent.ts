export const UNSENT_MIGRATIONS = [
  `
  -- Start messages and type 42 that the leader decided on while their queue was locked.
  CREATE TABLE les.unsent (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    queue text NOT NULL,
    media_id uuid NOT NULL,
    message json NOT NULL
  );
  `,
];
