/** What backing off, blocked messages and mending by a later pass must remember. */
export const RETRY_COLUMNS = `
  ALTER TABLE les.attempt
    ADD media_id uuid,
    -- The message is not claimed until then, for this reason.
    ADD not_before timestamptz,
    ADD reason text,
    -- Its handler said that it cannot be done for now, and no try has got further since.
    ADD blocked boolean NOT NULL DEFAULT false,
    -- Its load was finished anyway, so it does not go back again.
    ADD given_up boolean NOT NULL DEFAULT false,
    -- The checkpoint at the last failure. "failures" counts those at this checkpoint alone.
    ADD failed_state text NOT NULL DEFAULT 'null',
    ADD all_failures integer NOT NULL DEFAULT 0;
  UPDATE les.attempt SET all_failures = failures, failed_state = coalesce(state::text, 'null');
  CREATE INDEX ON les.attempt (queue, not_before) WHERE not_before IS NOT NULL;

  -- Set when it is about a linear stage's start message.
  ALTER TABLE les.omission ADD pass bigint;
`;
