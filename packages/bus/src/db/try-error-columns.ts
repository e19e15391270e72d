/** The error of each failed try, as a list of `{try, at, message, stack}`, oldest first. */
export const TRY_ERROR_COLUMNS = `
  ALTER TABLE les.attempt ADD errors jsonb NOT NULL DEFAULT '[]';
  ALTER TABLE les.dead_letter ADD errors jsonb NOT NULL DEFAULT '[]';
`;
