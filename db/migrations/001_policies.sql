CREATE SCHEMA IF NOT EXISTS enlist;

CREATE TABLE enlist.migrations (
  version        integer PRIMARY KEY,
  oldest_program integer NOT NULL,
  applied_at     timestamptz NOT NULL DEFAULT now()
);
COMMENT ON COLUMN enlist.migrations.oldest_program IS
  'A program can use this schema if it knows at least this many migrations.';

CREATE TABLE enlist.store (
  only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
  id       uuid NOT NULL DEFAULT gen_random_uuid(),
  revision bigint NOT NULL DEFAULT 0 CHECK (revision >= 0),
  stamp    uuid NOT NULL DEFAULT gen_random_uuid()
);
COMMENT ON TABLE enlist.store IS 'One row. Writers take turns by locking it.';
COMMENT ON COLUMN enlist.store.stamp IS
  'New with every change of content. Revision numbers repeat after a restore, and stamps never do.';

-- 262, 262-01 or 999-42-00007ed9d5a.
CREATE DOMAIN enlist.network AS text COLLATE "C"
  CHECK (VALUE ~ '^[0-9]{3}(-[0-9]{2,3}(-[0-9a-f]{11})?)?$');

-- A country with several MCCs goes by the lowest (TS 23.122 1.2).
CREATE FUNCTION enlist.country_of(network text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
  SELECT CASE
    WHEN left(network, 3) IN ('311', '312', '313', '314', '315', '316') THEN '310'
    WHEN left(network, 3) IN ('405', '406') THEN '404'
    WHEN left(network, 3) = '235' THEN '234'
    WHEN left(network, 3) = '441' THEN '440'
    WHEN left(network, 3) = '461' THEN '460'
    ELSE left(network, 3)
  END
$$;

CREATE TABLE enlist.policies (
  network           enlist.network PRIMARY KEY,
  extended_validity text CHECK (extended_validity IN ('COUNTRY', 'PLMN_ONLY')),
  non_3gpp_numbers  text CHECK (non_3gpp_numbers IN ('PERMITTED', 'NOT_PERMITTED')),
  CONSTRAINT country_goes_by_its_lowest_mcc
    CHECK (length(network) > 3 OR network = enlist.country_of(network)),
  CONSTRAINT snpn_list_is_valid_only_there
    CHECK (length(network) <= 7 OR extended_validity IS DISTINCT FROM 'COUNTRY')
);

CREATE TABLE enlist.numbers (
  network      enlist.network NOT NULL REFERENCES enlist.policies ON DELETE CASCADE,
  digits       text COLLATE "C" NOT NULL CHECK (digits ~ '^[0-9*#]{1,20}$'),
  list         text NOT NULL CHECK (list IN ('basic', 'extended', 'excluded')),
  position     integer NOT NULL,
  categories   text[] NOT NULL DEFAULT '{}'
    CHECK (categories <@ '{POLICE,AMBULANCE,FIRE_BRIGADE,MARINE_GUARD,MOUNTAIN_RESCUE}'),
  sub_services text COLLATE "C" NOT NULL DEFAULT ''
    CHECK (length(sub_services) <= 291 AND sub_services ~ '^[a-z0-9.-]*$'),
  CONSTRAINT number_is_in_one_list_only PRIMARY KEY (network, digits),
  CONSTRAINT position_is_unique UNIQUE (network, list, position),
  CONSTRAINT only_basic_has_categories CHECK (list = 'basic' OR categories = '{}'),
  CONSTRAINT only_extended_has_sub_services CHECK (list = 'extended' OR sub_services = ''),
  CONSTRAINT country_excludes_nothing CHECK (list <> 'excluded' OR length(network) > 3)
);

CREATE TABLE enlist.revisions (
  revision          bigint PRIMARY KEY,
  time              timestamptz NOT NULL DEFAULT clock_timestamp(),
  author            text NOT NULL,
  reason            text NOT NULL,
  method            text NOT NULL,
  request_id        text NOT NULL,
  accepted_findings jsonb NOT NULL,
  stamp_before      uuid NOT NULL,
  stamp_after       uuid NOT NULL
);
CREATE INDEX ON enlist.revisions (time);

CREATE TABLE enlist.changes (
  revision bigint NOT NULL REFERENCES enlist.revisions,
  network  enlist.network NOT NULL,
  country  text COLLATE "C" GENERATED ALWAYS AS (enlist.country_of(network)) STORED,
  before   jsonb,
  after    jsonb,
  PRIMARY KEY (revision, network),
  CHECK (before IS DISTINCT FROM after)
);
CREATE INDEX ON enlist.changes (country, revision);
COMMENT ON TABLE enlist.changes IS 'Each policy that a revision changed. NULL is no policy.';

CREATE TABLE enlist.requests (
  request_id  text PRIMARY KEY,
  time        timestamptz NOT NULL DEFAULT now(),
  fingerprint text NOT NULL,
  reply       bytea NOT NULL
);
COMMENT ON TABLE enlist.requests IS 'The first reply to each request id, for retries.';

-- An edit in plain SQL also waits its turn, and reaches every replica.
-- A cascading delete runs this as the tables' owner, so no name may come from the caller's path.
CREATE FUNCTION enlist.announce_change() RETURNS trigger LANGUAGE plpgsql
SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  -- Once a transaction: after that, the row is this transaction's own.
  UPDATE enlist.store SET stamp = gen_random_uuid() WHERE NOT xmin = pg_current_xact_id()::xid;
  NOTIFY enlist;
  RETURN NULL;
END
$$;
CREATE TRIGGER announce_change BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON enlist.policies
  EXECUTE FUNCTION enlist.announce_change();
CREATE TRIGGER announce_change BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON enlist.numbers
  EXECUTE FUNCTION enlist.announce_change();

INSERT INTO enlist.store DEFAULT VALUES;
INSERT INTO enlist.migrations (version, oldest_program) VALUES (1, 1);
