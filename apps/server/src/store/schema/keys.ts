/** PostgreSQL refuses to update or delete from a published table that has no key. */
export const NEXT_OUTAGE_KEY =
  'ALTER TABLE les.next_outage ADD only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row)';

export const BEFORE_OBSERVER_KEY =
  'ALTER TABLE les.before_observer ADD id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY';
