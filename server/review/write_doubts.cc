#include <span>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/placeholders/carried.h"
#include "server/review/checks.h"

namespace enlist {
namespace {

bool ExcludesNothing(const Network& network, const std::string& digits, const Country& country) {
  return std::ranges::count(RulesOf(country.Find(network)).excluded_numbers, digits) > 0 &&
         !OwnServiceOf(country.Find(network.country()), digits);
}

Objection DescribeIdleExclusion(const Network& network, const std::string& digits,
                                const Country& country) {
  const nas::Lists inherited = country.ListsOf(network.country());
  std::vector<std::string> candidates = DigitsOf(inherited.basic, inherited.extended);
  const Rules& own = country.Find(network)->rules();
  std::erase_if(candidates, [&](const std::string& each) { return !own.FieldOf(each).empty(); });
  // A known number is no slip, and its neighbour is another service's.
  const std::string nearest =
      IsKnownNumber(network, digits) ? "" : NearestNumber(digits, candidates);
  return {absl::StrCat("it excludes ", digits, ", which ", network.country().ToString(),
                       " does not list, so callers still get every inherited number"),
          nearest.empty() ? "remove it from excluded_numbers" : "did you mean " + nearest + "?"};
}

Objection DescribeConflict(const Conflict& conflict) {
  const auto plmn = [](const Network& network) {
    return (network.is_country() ? "a PLMN without a policy in " : "") + network.ToString();
  };
  const char* kept = NameOf(conflict.kept);
  return {absl::StrCat("a handset gets ", conflict.digits, " in the ", kept, " list of ",
                       plmn(conflict.sender), ", and keeps it in ", plmn(conflict.receiver),
                       ", which sends no ", kept, " list and ",
                       conflict.cause == Conflict::Cause::kExcluded
                           ? "excludes the number"
                           : "has the number in the other list"),
          "keep the placeholders, which today's policies need"};
}

}  // namespace

void DoubtExclusions(const Country& before, const Country& after, FindingSink found) {
  for (const auto& member : after.members()) {
    const Network& network = member.first;
    for (const std::string& digits : member.second->policy.rules().excluded_numbers) {
      if (!ExcludesNothing(network, digits, after) || ExcludesNothing(network, digits, before))
        continue;
      found({v1::EXCLUDES_NOTHING, network, digits},
            [&] { return DescribeIdleExclusion(network, digits, after); });
    }
  }
}

void DoubtDroppedMarks(const Network& name, const Country& marked, const Country& unmarked,
                       FindingSink found) {
  if (marked.marks().empty()) return;
  for (const auto& [area, mark] : marked.marks()) {
    found({v1::LIST_STAYS_ON_HANDSETS, area}, []() -> Objection {
      return {
          "with no placeholder, a handset keeps a list that has been taken back, and goes on "
          "using its numbers",
          "drop it only once every handset has registered again or been switched off"};
    });
  }
  for (const Conflict& conflict : ConflictsIn(name, unmarked)) {
    const FindingCode code = conflict.cause == Conflict::Cause::kExcluded
                                 ? v1::EXCLUDED_NUMBER_STAYS
                                 : v1::NUMBER_IN_BOTH_LISTS_ON_HANDSET;
    found({code, conflict.receiver, conflict.digits}, [&] { return DescribeConflict(conflict); });
  }
}

void DoubtDeletes(const Catalog& before, const Edits& edits, FindingSink found) {
  constexpr size_t kMany = 5;
  std::vector<Network> deleted;
  for (const auto& [network, policy] : edits) {
    if (!policy) deleted.push_back(network);
  }
  if (deleted.size() < 2) return;
  size_t stored = 0;
  for (const auto& [name, country] : before.countries()) stored += country->members().size();
  if (deleted.size() < kMany && 2 * deleted.size() < stored) return;
  found({v1::MANY_POLICIES_DELETED, deleted.front()}, [&]() -> Objection {
    const std::string names =
        absl::StrJoin(std::span(deleted).first(std::min(deleted.size(), kMany)), ", ",
                      [](std::string* out, const Network& name) { *out += name.ToString(); });
    return {absl::StrCat("the write deletes ", deleted.size(), " of ", stored, " policies (", names,
                         deleted.size() > kMany ? ", ..." : "",
                         "), so callers there would lose those numbers"),
            "if you mean only some countries, name those in --countries"};
  });
}

}  // namespace enlist
