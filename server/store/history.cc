// The policies and the marks of the past. Each query reads in proportion to what it is asked.
//
// "x BETWEEN a AND a ORDER BY x, revision" leaves the planner only the index on both columns. With
// "x = a" it may go through all revisions, when one network has most of them.

#include "absl/strings/str_cat.h"
#include "server/store/document.h"
#include "server/store/transaction.h"

namespace enlist::store {
namespace {

// Each network of $3 as its last change up to $1 left it. If the history before $2 is gone, one
// that has no such change is as its next change found it, and one that has neither is left out.
constexpr char kPoliciesAt[] = R"(
  SELECT name, CASE WHEN last.revision IS NOT NULL THEN last.after ELSE next.before END
  FROM unnest(string_to_array($3, ',')) name
    LEFT JOIN LATERAL (
      SELECT revision, after FROM enlist.changes
      WHERE network BETWEEN name AND name AND revision <= $1 AND revision > $2
      ORDER BY network, revision DESC LIMIT 1) last ON true
    LEFT JOIN LATERAL (
      SELECT revision, before FROM enlist.changes
      WHERE network BETWEEN name AND name AND revision > $1 AND $2 > 0
      ORDER BY network DESC, revision LIMIT 1) next ON true
  WHERE $2 = 0 OR last.revision IS NOT NULL OR next.revision IS NOT NULL)";

// Steps through the index from one network to the next. Those of a country are together.
constexpr char kNetworksEverIn[] = R"(
  WITH RECURSIVE found (country, name) AS (
    SELECT country, (SELECT min(network) FROM enlist.changes WHERE network >= wanted.country)
    FROM unnest(string_to_array($1, ',')) wanted (country)
    UNION ALL
    SELECT country, (SELECT min(network) FROM enlist.changes WHERE network > name)
    FROM found WHERE enlist.country_of(name) = country)
  SELECT name FROM found WHERE enlist.country_of(name) = country)";

std::set<Network> NetworksIn(const Rows& rows) {
  std::set<Network> networks;
  for (const Row& row : rows) {
    if (const auto network = Network::Parse(row[0]); network.ok()) networks.insert(*network);
  }
  return networks;
}

}  // namespace

std::optional<std::pair<Edits, Marks>> Transaction::EditsBetween(const Head& from, const Head& to) {
  // A restore may have yet to bring the changes, or some may have been trimmed already.
  if (from.revision < to.oldest) return std::nullopt;
  const std::vector<std::string> since = {absl::StrCat(from.revision)};
  std::string stamp = from.stamp;
  Marks marks;
  ForEachRow(
      "SELECT stamp_before, stamp_after, marks_after FROM enlist.revisions "
      "WHERE revision > $1 ORDER BY revision",
      since, [&](const Row& row) {
        stamp = row[0] == stamp ? row[1] : "";
        for (const auto& [area, mark] : MarksIn(row[2])) marks[area] = mark;
      });
  if (stamp != to.stamp) return std::nullopt;

  Stored stored = ReadDocuments(
      "SELECT network, after FROM enlist.changes WHERE revision > $1 ORDER BY revision", since);
  if (!stored.invalid.empty()) return std::nullopt;
  return std::pair(std::move(stored.policies), std::move(marks));
}

Marks Transaction::MarksBackTo(int64_t revision) {
  Marks marks;
  for (const Row& row : Run("SELECT marks_before FROM enlist.revisions "
                            "WHERE revision > $1 AND marks_after <> '{}' ORDER BY revision",
                            revision)) {
    marks.merge(MarksIn(row[0]));
  }
  return marks;
}

Marks Transaction::MarksWrittenAfter(int64_t revision) {
  return MarksIn(Run(R"(
    SELECT jsonb_object_agg(key, value ORDER BY revision) FROM enlist.revisions, jsonb_each(marks_after)
    WHERE revision > $1 AND marks_after <> '{}')",
                     revision)
                     .at(0)[0]);
}

std::string Transaction::StampAfter(int64_t revision) {
  const Rows rows = Run("SELECT stamp_after FROM enlist.revisions WHERE revision = $1", revision);
  return rows.empty() ? "" : rows[0][0];
}

// No stamp tells of an edit before the first revision, but its policies have no history.
bool Transaction::WasEditedInSql(const Head& head) {
  return !Run(R"(
    SELECT FROM (
      SELECT stamp_after, lead(stamp_before, 1, $2::uuid) OVER (ORDER BY revision) AS next
      FROM enlist.revisions WHERE revision > $1) chain
    WHERE stamp_after <> next
    UNION ALL
    SELECT FROM enlist.policies p
    WHERE $1 = 0 AND NOT EXISTS (SELECT FROM enlist.changes WHERE network = p.network)
    LIMIT 1)",
              head.oldest, head.stamp)
              .empty();
}

Stored Transaction::PoliciesAt(int64_t revision, int64_t oldest,
                               const std::set<Network>& networks) {
  return ReadDocuments(kPoliciesAt,
                       {absl::StrCat(revision), absl::StrCat(oldest), ToCommaList(networks)});
}

std::set<Network> Transaction::NetworksChangedAfter(int64_t revision, const Head& head,
                                                    const std::set<Network>& countries) {
  constexpr int64_t kFewRevisions = 100;
  if (!countries.empty() && head.revision - revision > kFewRevisions)
    return NetworksIn(Run(kNetworksEverIn, countries));
  return NetworksIn(
      Run(absl::StrCat("SELECT DISTINCT network FROM enlist.changes WHERE revision > $1 AND ",
                       kInScope),
          revision, countries));
}

absl::StatusOr<std::vector<PolicyChange>> Transaction::ReadChanges(int64_t revision) {
  std::vector<PolicyChange> changes;
  absl::Status damage;
  ForEachRow("SELECT network, before, after FROM enlist.changes WHERE revision = $1",
             {absl::StrCat(revision)}, [&](const Row& row) {
               absl::StatusOr<PolicyChange> change = ChangeFrom(row[0], row[1], row[2]);
               damage.Update(change.status());
               if (change.ok()) changes.push_back(*std::move(change));
             });
  if (damage.ok()) return changes;
  return absl::DataLossError(absl::StrCat("that revision is damaged: ", damage.message()));
}

void Transaction::VisitRevisions(const std::function<void(Edits before, Edits after)>& visit) {
  std::string revision;
  Edits before, after;
  const auto add = [&](const Row& row) {
    if (!revision.empty() && row[0] != revision)
      visit(std::exchange(before, {}), std::exchange(after, {}));
    revision = row[0];
    if (const auto edit = FromDocument(row[1], row[2]); edit.ok()) before.insert(*edit);
    if (const auto edit = FromDocument(row[1], row[3]); edit.ok()) after.insert(*edit);
  };
  ForEachRow("SELECT revision, network, before, after FROM enlist.changes ORDER BY revision DESC",
             {}, add);
  if (!revision.empty()) visit(std::move(before), std::move(after));
}

std::set<Network> Transaction::CountriesChangedBy(const std::string& request_id) {
  return NetworksIn(Run(R"(
    SELECT country FROM enlist.revisions JOIN enlist.changes USING (revision) WHERE request_id = $1
    UNION
    SELECT left(jsonb_object_keys(marks_after), 3) FROM enlist.revisions WHERE request_id = $1)",
                        request_id));
}

std::string Transaction::LastStamps(const std::set<Network>& countries) {
  return Run(absl::StrCat(
                 "SELECT array_agg((SELECT stamp_after FROM enlist.revisions WHERE revision = ",
                 kNewestOfCountry, ") ORDER BY name) FROM unnest(string_to_array($1, ',')) name"),
             countries)
      .at(0)[0];
}

}  // namespace enlist::store
