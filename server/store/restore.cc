// Tells a store that is half restored from a whole one. A restore brings each table's rows at once,
// so in half a store some table is empty that should not be.

#include "absl/strings/str_cat.h"
#include "server/store/transaction.h"

namespace enlist::store {
namespace {

// psql and pg_restore, in parallel too, add a table's key and trigger after its rows.
constexpr char kMissingParts[] = R"(
  SELECT 'the key of ' || name
  FROM unnest('{enlist.store, enlist.policies, enlist.numbers, enlist.revisions, enlist.changes,
                enlist.requests}'::text[]) name
  WHERE NOT EXISTS (SELECT FROM pg_index WHERE indrelid = name::regclass AND indisprimary)
  UNION ALL
  SELECT 'the trigger of ' || name FROM unnest('{enlist.policies, enlist.numbers}'::text[]) name
  WHERE NOT EXISTS (
    SELECT FROM pg_trigger WHERE tgrelid = name::regclass AND tgname = 'announce_change')
  UNION ALL
  SELECT 'the row of enlist.store' WHERE NOT EXISTS (SELECT FROM enlist.store))";

// pg_restore --use-list can bring rows later still. An empty table is then told from one that was
// emptied here by the store's row, and from one that writes had emptied by the history.
constexpr char kMissingRows[] = R"(
  WITH empty AS (
    SELECT NOT EXISTS (SELECT FROM enlist.policies) AS policies,
           NOT EXISTS (SELECT FROM enlist.numbers) AS numbers),
  chain AS (
    SELECT revision, stamp_before = lag(stamp_after) OVER (ORDER BY revision) AS unbroken
    FROM enlist.revisions),
  written_since_sql AS (
    SELECT DISTINCT ON (network) after FROM enlist.changes
    WHERE revision >= (SELECT max(revision) FROM chain WHERE unbroken IS NOT TRUE)
    ORDER BY network, revision DESC)
  SELECT CASE WHEN empty.policies THEN 'the rows of enlist.policies'
              ELSE 'the rows of enlist.numbers' END
  FROM empty, enlist.store s LEFT JOIN enlist.revisions head USING (revision)
  WHERE CASE
    WHEN NOT (empty.policies OR empty.numbers) THEN false
    WHEN empty.policies AND NOT empty.numbers THEN true
    WHEN s.revision = 0 THEN false
    -- A restore puts that row first in its table. Each change moves it, but so does the COPY that
    -- brings every policy.
    WHEN s.ctid <> '(0,1)' AND
      (empty.policies OR EXISTS (SELECT FROM enlist.policies p WHERE NOT p.xmin = s.xmin)) THEN false
    ELSE head.revision IS NULL OR NOT EXISTS (SELECT FROM enlist.changes) OR EXISTS (
      SELECT FROM written_since_sql WHERE after IS NOT NULL AND
        (empty.policies OR after ?| '{numbers, extended_numbers, excluded_numbers}'))
  END)";

void RequireNone(const Rows& missing, const char* otherwise = "") {
  if (missing.empty()) return;
  throw Failure(
      absl::StrCat("it lacks ", missing[0][0],
                   ", as in a restore that is under way or has stopped; finish the restore",
                   otherwise),
      "55000");  // "Object not in prerequisite state".
}

}  // namespace

void Transaction::RequireWholeSchema() { RequireNone(connection_.Run(kMissingParts)); }

void Transaction::RequireWholeRows() {
  RequireNone(connection_.Run(kMissingRows),
              ", or run DELETE FROM enlist.numbers if there are none to come");
}

}  // namespace enlist::store
