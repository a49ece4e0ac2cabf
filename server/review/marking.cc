#include "server/review/marking.h"

#include "server/policy/service.h"

namespace enlist {
namespace {

// What the policies send in lists that handsets take from one PLMN to the next.
std::set<Item> CountryWideItems(const Country& country) {
  std::set<Item> items;
  for (const auto& [network, member] : country.members()) {
    const nas::Lists lists = country.ListsOf(network);
    for (const auto& entry : lists.basic) items.emplace(ListKind::kBasic, entry.digits);
    if (lists.plmn_only) continue;
    for (const auto& entry : lists.extended) items.emplace(ListKind::kExtended, entry.digits);
  }
  return items;
}

}  // namespace

Marks MarksForEmptiedLists(const Catalog& before, const Catalog& after) {
  Marks marks;
  for (const Catalog::Difference& difference : after.DifferencesFrom(before)) {
    const Network& network = difference.network;
    const nas::Lists was = before.CountryOf(network).ListsOf(network);
    const nas::Lists now = after.CountryOf(network).SentBy(network);
    const nas::ListKinds emptied{!was.basic.empty() && now.basic.empty(),
                                 !was.extended.empty() && now.extended.empty()};
    if (!emptied.any()) continue;
    nas::ListKinds& kinds =
        marks.try_emplace(AreaOf(network), after.CountryOf(network).MarksOf(network)).first->second;
    kinds = {kinds.basic || emptied.basic, kinds.extended || emptied.extended};
  }
  return marks;
}

nas::ListKinds MarksAgainst(const std::vector<Case>& cases, const CountryWrite& write) {
  nas::ListKinds kinds = write.after.MarksOf(write.name);
  if (cases.empty()) return kinds;
  const std::set<Item> still_sent = CountryWideItems(write.after);
  for (const Case& found : cases) {
    const bool policies_disagree = found.sender != found.receiver &&
                                   still_sent.contains({found.kept, found.digits}) &&
                                   ServiceOf(write.after.ListsOf(found.receiver), found.digits);
    if (!policies_disagree) (found.kept == ListKind::kBasic ? kinds.basic : kinds.extended) = true;
  }
  return kinds;
}

Marks NoMarks(const Catalog& catalog, const std::set<Network>& countries) {
  Marks edits;
  for (const Network& name : countries)
    edits.merge(Country().MarksChangedFrom(catalog.CountryOf(name)));
  return edits;
}

}  // namespace enlist
