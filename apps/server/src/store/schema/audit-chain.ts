/**
 * Each state of an audit entry, and its removal, is a link of one chain of hashes. Triggers add the
 * links, so that a node of 0.1.0, which knows of no chain, can go on writing during an upgrade.
 * `store/audit/digests.ts` computes the same hashes without trusting these functions.
 */
export const AUDIT_CHAIN_MIGRATIONS = [
  `
  CREATE TABLE les.audit_link (
    seq bigint PRIMARY KEY,
    at timestamptz NOT NULL,
    kind text NOT NULL CHECK (kind IN ('adopted', 'written', 'written-by-0.1.0', 'removed')),
    entry_id bigint NOT NULL,
    entry_at timestamptz NOT NULL,
    counted boolean NOT NULL,
    unfinished boolean NOT NULL,
    times integer NOT NULL,
    -- Digests of the columns that never change, and of those that the end of an action sets.
    deed text NOT NULL,
    result text NOT NULL,
    hash text NOT NULL
  );
  CREATE INDEX ON les.audit_link (entry_id, seq);

  -- The last link. Writers take turns by locking this row.
  CREATE TABLE les.audit_head (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    seq bigint NOT NULL DEFAULT 0,
    hash text NOT NULL DEFAULT repeat('0', 64)
  );
  INSERT INTO les.audit_head DEFAULT VALUES;

  CREATE FUNCTION les.audit_digest(VARIADIC fields text[]) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT encode(sha256(convert_to(string_agg(
      coalesce(encode(sha256(convert_to(field, 'UTF8')), 'hex'), '-'), ',' ORDER BY place), 'UTF8')), 'hex')
    FROM unnest(fields) WITH ORDINALITY AS f(field, place)
  $$;

  -- Microseconds since 1970, which no setting of a session changes.
  CREATE FUNCTION les.audit_moment(at timestamptz) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT round(extract(epoch FROM at) * 1000000)::text
  $$;

  CREATE FUNCTION les.audit_deed(e les.audit) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT les.audit_digest(e.id::text, les.audit_moment(e.at), e.actor, e.via, e.action, e.address, e.sameness)
  $$;

  CREATE FUNCTION les.audit_result(e les.audit) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT les.audit_digest(e.target::text, e.outcome, e.detail)
  $$;

  CREATE FUNCTION les.audit_intact(e les.audit) RETURNS boolean LANGUAGE sql STABLE AS $$
    SELECT coalesce((
      SELECT kind <> 'removed' AND (deed, result, times) = (les.audit_deed(e), les.audit_result(e), e.times)
      FROM les.audit_link WHERE entry_id = e.id ORDER BY seq DESC LIMIT 1), false)
  $$;

  CREATE FUNCTION les.audit_append(how text, entries les.audit[]) RETURNS void LANGUAGE plpgsql AS $$
  DECLARE
    e les.audit;
    l les.audit_link;
  BEGIN
    IF cardinality(entries) = 0 THEN RETURN; END IF;
    SELECT seq, hash INTO STRICT l.seq, l.hash FROM les.audit_head FOR UPDATE;
    FOREACH e IN ARRAY entries LOOP
      l := ROW(l.seq + 1, clock_timestamp(), how, e.id, e.at, e.sameness IS NOT NULL,
               e.outcome = 'unfinished', e.times, les.audit_deed(e), les.audit_result(e), l.hash);
      l.hash := les.audit_digest(l.hash, l.seq::text, les.audit_moment(l.at), l.kind, l.entry_id::text,
        les.audit_moment(l.entry_at), l.counted::text, l.unfinished::text, l.times::text, l.deed, l.result);
      INSERT INTO les.audit_link SELECT (l).*;
    END LOOP;
    UPDATE les.audit_head SET seq = l.seq, hash = l.hash;
  END $$;

  -- What anyone else writes gets no link, and so shows. Nor does an entry that was tampered with get
  -- another, which would vouch for it.
  CREATE FUNCTION les.audit_follow() RETURNS trigger LANGUAGE plpgsql
  SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  DECLARE
    how text := CASE WHEN current_setting('les.audit', true) = 'chain' THEN 'written'
                     WHEN current_setting('application_name') IN ('les up', 'les serve') THEN 'written-by-0.1.0' END;
  BEGIN
    IF how IS NULL THEN
      RETURN NULL;
    ELSIF TG_OP = 'DELETE' THEN
      PERFORM les.audit_append('removed', ARRAY(
        SELECT e FROM (SELECT ROW(g.*)::les.audit AS e, g.id FROM gone g) r WHERE les.audit_intact(e) ORDER BY id));
    ELSIF TG_OP = 'INSERT' OR (OLD::text <> NEW::text AND les.audit_intact(OLD)) THEN
      PERFORM les.audit_append(how, ARRAY[NEW]);
    END IF;
    RETURN NULL;
  END $$;

  -- These lock the table, so nothing is written between them and the taking in of what is there.
  CREATE TRIGGER chain_write AFTER INSERT OR UPDATE ON les.audit
    FOR EACH ROW EXECUTE FUNCTION les.audit_follow();
  CREATE TRIGGER chain_removal AFTER DELETE ON les.audit REFERENCING OLD TABLE AS gone
    FOR EACH STATEMENT EXECUTE FUNCTION les.audit_follow();

  DO $$
  DECLARE
    batch les.audit[];
    reached bigint := 0;
  BEGIN
    LOOP
      batch := ARRAY(SELECT a FROM les.audit a WHERE id > reached ORDER BY id LIMIT 1000);
      EXIT WHEN cardinality(batch) = 0;
      PERFORM les.audit_append('adopted', batch);
      reached := (batch[cardinality(batch)]).id;
    END LOOP;
  END $$;
  `,
];
