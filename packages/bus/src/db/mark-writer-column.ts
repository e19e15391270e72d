/**
 * A mark keeps the id of the transaction that wrote it. A restore writes every row afresh, so a mark
 * whose `xmin` differs from that id speaks of another cluster's transactions.
 */
export const MARK_WRITER_COLUMN = `
  -- Each mark had a transaction of its own, unless they have been restored already.
  DELETE FROM les.transaction_mark WHERE (
    SELECT count(*) = 1 OR count(DISTINCT xmin::text) < count(*) FROM les.transaction_mark);
  ALTER TABLE les.transaction_mark ADD written_by xid8 NOT NULL DEFAULT pg_current_xact_id();
  UPDATE les.transaction_mark SET written_by = pg_current_xact_id();
`;
