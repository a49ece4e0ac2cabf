-- Marks and plans. They are columns and no tables, so that `pg_restore --clean` of an older dump
-- knows all that it must drop.
ALTER TABLE enlist.store ADD marks jsonb NOT NULL DEFAULT '{}';
COMMENT ON COLUMN enlist.store.marks IS
  'The lists that get a placeholder when they are empty, by country or SNPN: {"228": ["basic"]}.';

ALTER TABLE enlist.revisions
  ADD plan              text NOT NULL DEFAULT '',
  ADD restored_revision bigint,
  ADD marks_before      jsonb NOT NULL DEFAULT '{}',
  ADD marks_after       jsonb NOT NULL DEFAULT '{}';
COMMENT ON COLUMN enlist.revisions.marks_after IS 'Only those that it changed. Null is no mark.';
CREATE INDEX ON enlist.revisions (revision) WHERE marks_after <> '{}';

-- A role that was granted some columns gets the new ones, so its replicas go on writing.
DO $$
DECLARE
  statement text;
BEGIN
  FOR statement IN
    SELECT format('GRANT %s (%s) ON %s TO %s', privilege, added, attrelid::regclass,
                  CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
    FROM (VALUES ('enlist.store', 'stamp', 'UPDATE', 'marks'),
                 ('enlist.revisions', 'author', 'INSERT',
                  'plan, restored_revision, marks_before, marks_after'))
           AS grants (relation, granted, privilege, added)
      JOIN pg_attribute ON attrelid = relation::regclass AND attname = granted,
      aclexplode(attacl)
    WHERE privilege_type = privilege
  LOOP
    EXECUTE statement;
  END LOOP;
END
$$;

INSERT INTO enlist.migrations (version, oldest_program) VALUES (3, 1);
