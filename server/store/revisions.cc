// The history as people read it: who changed what, when and why. history.cc explains the BETWEENs.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/substitute.h"
#include "common/base/status.h"
#include "server/store/document.h"
#include "server/store/transaction.h"

namespace enlist::store {
namespace {

constexpr char kSelectWrite[] = R"(
  SELECT r.revision, (extract(epoch FROM time) * 1e6)::bigint, author, method, reason, request_id,
    plan, restored_revision, undone_revision)";
constexpr size_t kWriteColumns = 9;

PastWrite ToWrite(const Row& row) {
  const auto number = [](const std::string& cell) {
    return cell.empty() ? std::nullopt : std::optional<int64_t>(std::stoll(cell));
  };
  return {std::stoll(row[0]),
          absl::FromUnixMicros(std::stoll(row[1])),
          {row[2], row[3], row[4], row[5], row[6], number(row[7]), number(row[8])}};
}

// An entry that is stored, and has not changed since its policy was created, came with that.
constexpr char kLatestChanges[] = R"(, turn, e.before
  FROM unnest($1::text[], $2::text[], $3::boolean[]) WITH ORDINALITY AS asked (net, name, is_stored, turn)
    LEFT JOIN LATERAL (
      SELECT revision FROM enlist.changes WHERE is_stored AND network = net AND before IS NULL
      ORDER BY revision DESC LIMIT 1) created ON true
    LEFT JOIN LATERAL (
      SELECT revision, before FROM enlist.entry_changes
      WHERE entry = name AND network = net AND revision > coalesce(created.revision, 0)
      ORDER BY revision DESC LIMIT 1) e ON true,
    LATERAL (SELECT * FROM enlist.revisions WHERE revision = coalesce(e.revision, created.revision)
             LIMIT 1) r)";

// In the queries of a page, $1 is its newest revision and $2 its size. $3 is a country, $4 one of
// its networks and $5 digits. Each of those may be empty, and then filters nothing.
constexpr char kMatchingChanges[] = R"(
  SELECT revision, network, before, after FROM enlist.changes
  WHERE ($3 = '' OR country = $3) AND ($4 = '' OR network IN ($3, $4)) AND $5 = '')";
constexpr char kMatchingEntries[] = R"(
  SELECT * FROM (
    SELECT revision, network,
      (SELECT part FROM enlist.entries_of(before) WHERE entry = $5 LIMIT 1) AS before,
      (SELECT part FROM enlist.entries_of(after) WHERE entry = $5 LIMIT 1) AS after
    FROM enlist.changes WHERE ($3 = '' OR country = $3) AND ($4 = '' OR network IN ($3, $4))) parts
  WHERE before IS DISTINCT FROM after)";

constexpr char kRevisionsOfStore[] = "SELECT revision FROM enlist.revisions WHERE revision <= $1";
constexpr char kRevisionsOfCountry[] = R"(
  SELECT revision FROM (
    SELECT DISTINCT country, revision FROM enlist.changes
    WHERE country BETWEEN $3 AND $3 AND revision <= $1
    ORDER BY country DESC, revision DESC LIMIT $2) newest)";
constexpr char kRevisionsOfNetwork[] = R"(
  SELECT revision FROM unnest(ARRAY[$3, $4]) name, LATERAL (
    SELECT revision FROM enlist.changes WHERE network BETWEEN name AND name AND revision <= $1
    ORDER BY network, revision DESC LIMIT $2) newest)";
constexpr char kRevisionsOfDigits[] = R"(
  SELECT revision FROM (
    SELECT network, revision FROM enlist.entry_changes WHERE entry = $5
    UNION ALL
    SELECT network, revision FROM enlist.changes
    WHERE before IS NULL AND strpos(after::text, '"' || $5 || '"') > 0
      AND EXISTS (SELECT FROM enlist.entries_of(after) WHERE entry = $5)) found
  WHERE revision <= $1 AND ($3 = '' OR enlist.country_of(network) = $3)
    AND ($4 = '' OR network IN ($3, $4)))";

// What a revision has only once comes with its first change.
constexpr char kPage[] = R"(
  WITH matching AS NOT MATERIALIZED ($0),
  page AS (
    (SELECT DISTINCT revision FROM ($1) found ORDER BY revision DESC LIMIT $$2)
    UNION
    SELECT revision FROM enlist.revisions
    WHERE $$3 <> '' AND $$5 = '' AND marks_after <> '{}' AND revision <= $$1 AND EXISTS (
      SELECT FROM jsonb_object_keys(marks_after) area
      WHERE enlist.country_of(area) = $$3 AND ($$4 = '' OR area IN ($$3, $$4)))
    ORDER BY revision DESC LIMIT $$2)
  $2, CASE WHEN coalesce(turn, 1) = 1 THEN accepted_findings END,
    CASE WHEN coalesce(turn, 1) = 1 THEN marks_after END, total, network, before, after
  FROM page, LATERAL (SELECT * FROM enlist.revisions WHERE revision = page.revision LIMIT 1) r
    CROSS JOIN LATERAL (SELECT count(*) AS total FROM matching WHERE revision = r.revision) counted
    LEFT JOIN LATERAL (
      SELECT network, before, after, row_number() OVER (ORDER BY network) AS turn
      FROM matching WHERE revision = r.revision ORDER BY network LIMIT $3) listed ON true
  ORDER BY r.revision DESC, network)";

// The revision with the last time up to $1, and the nearest whose time contradicts that: it should
// have come before $1, or after the next one. Only 1,000 on each side are read.
constexpr char kRevisionAt[] = R"(
  SELECT found, (
    SELECT revision FROM enlist.revisions
    WHERE revision BETWEEN found - 1000 AND found + 1000 AND CASE
      WHEN revision <= found THEN time > $1::timestamptz
      ELSE time <= $1::timestamptz
        OR time < (SELECT time FROM enlist.revisions WHERE revision > found ORDER BY revision LIMIT 1)
      END
    ORDER BY abs(revision - found) LIMIT 1)
  FROM coalesce((SELECT revision FROM enlist.revisions WHERE time <= $1::timestamptz
                 ORDER BY time DESC, revision DESC LIMIT 1), 0) found)";

}  // namespace

std::vector<Revision> Transaction::ListRevisions(int64_t newest, int limit,
                                                 const std::optional<Network>& network,
                                                 const std::string& digits) {
  const std::string country = network ? network->country().ToString() : "";
  const std::string member = network && !network->is_country() ? network->ToString() : "";
  const std::string query =
      digits.empty()
          ? absl::Substitute(kPage, kMatchingChanges,
                             !network         ? kRevisionsOfStore
                             : member.empty() ? kRevisionsOfCountry
                                              : kRevisionsOfNetwork,
                             kSelectWrite, 20)
          : absl::Substitute(kPage, kMatchingEntries, kRevisionsOfDigits, kSelectWrite, 5000);
  // The search for a number reads every policy that was created.
  if (!digits.empty()) Run("SET LOCAL statement_timeout = '50s'");
  const std::chrono::seconds patience = digits.empty() ? kPatience : std::chrono::minutes(1);
  std::vector<Revision> revisions;
  for (const Row& row : connection_.Run(
           query, {absl::StrCat(newest), absl::StrCat(limit), country, member, digits}, patience)) {
    const std::string* more = &row[kWriteColumns];
    if (revisions.empty() || revisions.back().revision != std::stoll(row[0])) {
      revisions.push_back(
          {ToWrite(row), AcceptedDoubtsIn(more[0]), MarksIn(more[1]), {}, std::stoi(more[2])});
    }
    absl::StatusOr<PolicyChange> change = ChangeFrom(more[3], more[4], more[5]);
    if (!change.ok()) continue;
    revisions.back().changes.push_back(*std::move(change));
    --revisions.back().changes_left_out;
  }
  return revisions;
}

std::vector<int64_t> Transaction::RevisionsAfter(int64_t revision,
                                                 const std::set<Network>& countries) {
  std::vector<int64_t> revisions;
  for (const Row& row :
       Run(absl::StrCat("SELECT DISTINCT revision FROM enlist.changes WHERE revision > $1 AND ",
                        kInScope, " ORDER BY revision"),
           revision, countries)) {
    revisions.push_back(std::stoll(row[0]));
  }
  return revisions;
}

std::vector<PastWrite> Transaction::ReadWrites(const std::vector<int64_t>& revisions) {
  std::vector<PastWrite> writes;
  for (const Row& row : Run(absl::StrCat(kSelectWrite,
                                         " FROM enlist.revisions r WHERE revision = ANY ($1) "
                                         "ORDER BY revision DESC"),
                            "{" + absl::StrJoin(revisions, ",") + "}")) {
    writes.push_back(ToWrite(row));
  }
  return writes;
}

std::optional<PastWrite> Transaction::NewestWriteIn(const std::set<Network>& countries) {
  const Rows rows =
      Run(absl::StrCat(kSelectWrite, R"( FROM enlist.revisions r WHERE revision = CASE
        WHEN $1 = '' THEN (SELECT max(revision) FROM enlist.changes)
        ELSE (SELECT max()",
                       kNewestOfCountry, ") FROM unnest(string_to_array($1, ',')) name) END"),
          countries);
  return rows.empty() ? std::nullopt : std::optional(ToWrite(rows[0]));
}

bool Transaction::HasPlanAfter(int64_t revision, const std::string& ending) {
  return !Run("SELECT FROM enlist.revisions WHERE revision > $1 AND plan LIKE '%' || $2 LIMIT 1",
              revision, ending)
              .empty();
}

absl::StatusOr<int64_t> Transaction::RevisionAt(absl::Time time) {
  const Row row =
      Run(kRevisionAt, absl::FormatTime("%E4Y-%m-%d %H:%M:%E6S+00", time, absl::UTCTimeZone()))[0];
  if (row[1].empty()) return std::stoll(row[0]);
  return Refuse(absl::StatusCode::kFailedPrecondition,
                {"time", absl::StrCat("cannot tell whether revision ", row[0],
                                      " was the store's then, because the times up to revision ",
                                      std::max(std::stoll(row[0]), std::stoll(row[1])),
                                      " are out of order, as after a step of the database's clock; "
                                      "see `enlist history`, and ask for a revision")});
}

History Transaction::ReadHistory() {
  return [this](const std::vector<PolicyEntry>& entries, LatestVisitor visit) {
    constexpr size_t kAtOnce = 5000;
    for (size_t first = 0; first < entries.size(); first += kAtOnce) {
      const auto some = absl::MakeConstSpan(entries).subspan(first, kAtOnce);
      // Neither a network nor an entry's name has a character that an array must quote.
      const auto array = [&](const auto& field) {
        const auto add = [&](std::string* out, const PolicyEntry& entry) { *out += field(entry); };
        return "{" + absl::StrJoin(some, ",", add) + "}";
      };
      for (const Row& row :
           Run(absl::StrCat(kSelectWrite, kLatestChanges),
               array([](const PolicyEntry& entry) { return entry.network.ToString(); }),
               array([](const PolicyEntry& entry) { return entry.name; }),
               array([](const PolicyEntry& entry) { return entry.is_stored ? "t" : "f"; }))) {
        const PolicyEntry& entry = some.at(std::stoul(row[kWriteColumns]) - 1);
        const absl::StatusOr<Edit> part =
            FromDocument(entry.network.ToString(), row[kWriteColumns + 1]);
        if (part.ok()) visit(entry, ToWrite(row), PartOf(PointerTo(part->second), entry));
      }
    }
  };
}

}  // namespace enlist::store
