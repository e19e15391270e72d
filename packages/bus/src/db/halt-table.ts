/** Loads whose work is not to be claimed: paused, or stopped and not yet ended. */
export const HALT_TABLE = `
  CREATE TABLE les.halted_media (
    media_id uuid PRIMARY KEY,
    halt text NOT NULL CHECK (halt IN ('paused', 'stopping')),
    actor text NOT NULL
  );
`;
