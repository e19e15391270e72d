export const FLAPS = `
  -- Each cause that was raised lately, and the events about it that are held back.
  CREATE TABLE les.flap (
    kind text NOT NULL,
    subject text NOT NULL,
    state json NOT NULL,
    -- When its held events go to the outbox. Null if there are none.
    due_at timestamptz,
    changed_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (kind, subject)
  );
  `;
