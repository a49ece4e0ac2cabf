// Tells a store that is half restored from a whole one. A restore brings each table's rows at once,
// so in half a store some table is empty that should not be.

#include "absl/strings/str_cat.h"
#include "server/store/transaction.h"

namespace enlist::store {
namespace {

// psql and pg_restore, in parallel too, add a table's key and trigger after its rows. A schema that
// has yet to be migrated lacks the newer tables.
constexpr char kMissingParts[] = R"(
  SELECT 'the key of ' || name
  FROM unnest('{enlist.store, enlist.policies, enlist.numbers, enlist.revisions, enlist.changes,
                enlist.entry_changes, enlist.requests}'::text[]) name
  WHERE to_regclass(name) IS NOT NULL
    AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = to_regclass(name) AND indisprimary)
  UNION ALL
  SELECT 'the trigger of ' || name FROM unnest('{enlist.policies, enlist.numbers}'::text[]) name
  WHERE NOT EXISTS (
    SELECT FROM pg_trigger WHERE tgrelid = name::regclass AND tgname = 'announce_change')
  UNION ALL
  SELECT 'the row of enlist.store' WHERE NOT EXISTS (SELECT FROM enlist.store))";

// pg_restore --use-list can bring rows later still. And a restore into a database that was migrated
// first gets past no key or foreign key: it brings policies and revisions, and leaves the rest.
constexpr char kMissingRows[] = R"(
  SELECT (SELECT max(revision) FROM enlist.revisions) > revision,
    revision = 0 AND has_numbers AND NOT EXISTS (SELECT FROM enlist.numbers),
    has_policies AND NOT EXISTS (SELECT FROM enlist.policies),
    has_numbers AND NOT EXISTS (SELECT FROM enlist.numbers)
  FROM enlist.store)";

constexpr char kNotReady[] = "55000";  // "Object not in prerequisite state".

[[noreturn]] void Lacks(const std::string& part, const std::string& otherwise = "") {
  throw Failure(
      absl::StrCat("it lacks ", part,
                   ", as in a restore that is under way or has stopped; finish the restore",
                   otherwise),
      kNotReady);
}

}  // namespace

void Transaction::RequireWholeSchema() {
  if (const Rows missing = Run(kMissingParts); !missing.empty()) Lacks(missing[0][0]);
}

void Transaction::RequireWholeRows() {
  const Row row = Run(kMissingRows).at(0);
  if (row[0] == "t" || row[1] == "t") {
    throw Failure(
        absl::StrCat(
            row[0] == "t" ? "its history is ahead of enlist.store"
                          : "it has policies, and neither a number nor a revision",
            ", as after a restore into a database that was already migrated, which loses the "
            "numbers; "
            "run DROP SCHEMA enlist CASCADE, restore the dump again, and only then run `enlist "
            "migrate`",
            row[0] == "t" ? "" : ". If no numbers are to come, run DELETE FROM enlist.numbers"),
        kNotReady);
  }
  if (row[2] != "t" && row[3] != "t") return;
  const std::string table = row[2] == "t" ? "enlist.policies" : "enlist.numbers";
  Lacks("the rows of " + table, ", or run DELETE FROM " + table + " if there are none to come");
}

}  // namespace enlist::store
