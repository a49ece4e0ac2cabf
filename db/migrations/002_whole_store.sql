-- A restore brings each table's rows at once, and in any order. So the store's row says which tables
-- have rows, and a table that is empty against its word has yet to be restored.
ALTER TABLE enlist.store
  ADD has_policies boolean NOT NULL DEFAULT false,
  ADD has_numbers  boolean NOT NULL DEFAULT false;

-- This store may itself be half restored, if its last revision wrote rows that are not there.
WITH written AS (
  SELECT after FROM enlist.changes JOIN enlist.revisions USING (revision)
    JOIN enlist.store USING (revision)
  WHERE stamp = stamp_after AND after IS NOT NULL)
UPDATE enlist.store SET
  has_policies = EXISTS (SELECT FROM enlist.policies) OR EXISTS (SELECT FROM written),
  has_numbers = EXISTS (SELECT FROM enlist.numbers) OR EXISTS (
    SELECT FROM written WHERE after ?| '{numbers, extended_numbers, excluded_numbers}');

ALTER TABLE enlist.revisions ADD trimmed boolean NOT NULL DEFAULT false;
COMMENT ON COLUMN enlist.revisions.trimmed IS 'Some of its changes have been deleted.';
CREATE INDEX ON enlist.revisions (revision) WHERE trimmed;

-- It runs as its owner, so a lesser role needs no new grant. It is not a second function, which
-- `pg_restore --clean` of an older dump would not know to drop.
CREATE OR REPLACE FUNCTION enlist.announce_change() RETURNS trigger LANGUAGE plpgsql
SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF TG_WHEN = 'BEFORE' THEN
    -- Once a transaction: after that, the row is this transaction's own.
    UPDATE enlist.store SET stamp = gen_random_uuid() WHERE NOT xmin = pg_current_xact_id()::xid;
    NOTIFY enlist;
  ELSIF TG_TABLE_NAME = 'changes' AND TG_OP = 'DELETE' THEN
    UPDATE enlist.revisions SET trimmed = true WHERE revision IN (SELECT revision FROM deleted);
  ELSIF TG_TABLE_NAME = 'changes' THEN
    UPDATE enlist.revisions SET trimmed = true;
  ELSIF TG_TABLE_NAME = 'policies' THEN
    -- When a dump meets a migrated database, its numbers have failed by the time of this COPY.
    UPDATE enlist.store SET has_policies = NOT has_policies,
      has_numbers = has_numbers OR revision = 0 AND current_query() LIKE 'COPY enlist.policies (%'
    WHERE has_policies <> EXISTS (SELECT FROM enlist.policies);
  ELSE
    UPDATE enlist.store SET has_numbers = NOT has_numbers
    WHERE has_numbers <> EXISTS (SELECT FROM enlist.numbers);
  END IF;
  RETURN NULL;
END
$$;
REVOKE ALL ON FUNCTION enlist.announce_change FROM PUBLIC;
CREATE TRIGGER note_rows AFTER INSERT OR DELETE OR TRUNCATE ON enlist.policies
  EXECUTE FUNCTION enlist.announce_change();
CREATE TRIGGER note_rows AFTER INSERT OR DELETE OR TRUNCATE ON enlist.numbers
  EXECUTE FUNCTION enlist.announce_change();
CREATE TRIGGER note_deleted AFTER DELETE ON enlist.changes REFERENCING OLD TABLE AS deleted
  EXECUTE FUNCTION enlist.announce_change();
CREATE TRIGGER note_truncated AFTER TRUNCATE ON enlist.changes
  EXECUTE FUNCTION enlist.announce_change();

-- Also for a session with session_replication_role = replica, as scripts for bulk edits set it.
ALTER TABLE enlist.policies ENABLE ALWAYS TRIGGER announce_change, ENABLE ALWAYS TRIGGER note_rows;
ALTER TABLE enlist.numbers ENABLE ALWAYS TRIGGER announce_change, ENABLE ALWAYS TRIGGER note_rows;
ALTER TABLE enlist.changes ENABLE ALWAYS TRIGGER note_deleted, ENABLE ALWAYS TRIGGER note_truncated;

-- For each network's last change, to compare the rows with the history.
CREATE INDEX ON enlist.changes (network, revision DESC);

INSERT INTO enlist.migrations (version, oldest_program) VALUES (2, 1);
