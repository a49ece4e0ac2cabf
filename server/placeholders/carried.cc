#include "server/placeholders/carried.h"

#include "server/policy/service.h"

namespace enlist {

std::vector<CarriedEntry> CarriedFrom(const nas::Lists& lists) {
  std::vector<CarriedEntry> carried;
  carried.reserve(lists.basic.size() + lists.extended.size());
  for (const auto& [digits, categories] : lists.basic)
    carried.push_back({ListKind::kBasic, digits, categories.to_string()});
  if (lists.plmn_only) return carried;
  for (const auto& [digits, sub_services] : lists.extended)
    carried.push_back({ListKind::kExtended, digits, sub_services});
  return carried;
}

std::map<CarriedEntry, Network> CarriedFrom(const Country& country) {
  std::map<CarriedEntry, Network> senders;
  for (const auto& [network, member] : country.members()) {
    for (CarriedEntry& entry : CarriedFrom(country.ListsOf(network)))
      senders.try_emplace(std::move(entry), network);
  }
  return senders;
}

std::vector<Network> PlmnsWithout(ListKind list, const Network& name, const Country& country) {
  const bool basic = list == ListKind::kBasic;
  const nas::ListKinds marked = country.MarkOf(name).lists;
  if (basic ? marked.basic : marked.extended) return {};
  std::vector<Network> plmns;
  if (country.Find(name) == nullptr) plmns.push_back(name);
  for (const auto& [network, member] : country.members()) {
    if (!network.is_snpn() && (basic ? member->ies.basic : *member->ies.extended).empty())
      plmns.push_back(network);
  }
  return plmns;
}

std::vector<Conflict> ConflictsIn(const Network& name, const Country& country) {
  std::optional<std::map<CarriedEntry, Network>> carried;
  std::vector<Conflict> conflicts;
  for (const ListKind kept : {ListKind::kBasic, ListKind::kExtended}) {
    for (const Network& receiver : PlmnsWithout(kept, name, country)) {
      if (!carried) carried = CarriedFrom(country);
      const auto check = [&](Conflict::Cause cause, const std::string& digits) {
        const auto found = carried->lower_bound({kept, digits, ""});
        if (found != carried->end() && found->first.list == kept && found->first.digits == digits)
          conflicts.push_back({cause, kept, digits, found->second, receiver});
      };
      const nas::Lists sent = country.SentBy(receiver);
      for (const std::string& digits : DigitsOf(sent.basic, sent.extended))
        check(Conflict::Cause::kInOtherList, digits);
      for (const std::string& digits : RulesOf(country.Find(receiver)).excluded_numbers)
        check(Conflict::Cause::kExcluded, digits);
    }
  }
  return conflicts;
}

}  // namespace enlist
