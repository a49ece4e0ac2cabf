#include "server/policy/catalog.h"

#include <algorithm>
#include <functional>

namespace enlist {
namespace {

// Walks two sorted maps of shared pointers, and visits each key at which they differ.
template <typename Map, typename Visit>
void ForEachUnshared(const Map& before, const Map& after, Visit visit) {
  auto old = before.begin();
  auto now = after.begin();
  while (old != before.end() || now != after.end()) {
    const bool in_old = old != before.end() && (now == after.end() || old->first <= now->first);
    const bool in_now = now != after.end() && (old == before.end() || now->first <= old->first);
    const Network& key = in_old ? old->first : now->first;
    const auto* from = in_old ? (old++)->second.get() : nullptr;
    const auto* to = in_now ? (now++)->second.get() : nullptr;
    if (from != to) visit(key, from, to);
  }
}

const Country& NoCountry() {
  static const auto* const kEmpty = new Country;
  return *kEmpty;
}

}  // namespace

Country Country::With(const Edits& edits, Overflows& overflows) const {
  Country next = *this;
  std::optional<std::pair<nas::Lists, nas::SharedIes>> last;  // Neighbours often send the same.
  const auto put = [&](const Network& network, const Policy* policy) {
    if (const Policy* old = next.Find(network)) next.export_octets_ -= old->ExportOctets();
    next.members_.erase(network);
    if (policy == nullptr) return;
    nas::Lists lists =
        Resolve(network, network.is_country() ? policy : next.Find(network.country()), policy);
    const nas::ListKinds placeholders = AddPlaceholders(MarkOf(network), lists);
    if (!last || last->first != lists) {
      absl::StatusOr<nas::Ies> ies = nas::Encode(lists);
      if (!ies.ok()) {
        overflows.emplace(network, ies.status().message());
        return;
      }
      last.emplace(std::move(lists), *std::move(ies));
    }
    last->second.placeholders = placeholders;
    next.export_octets_ += policy->ExportOctets();
    next.members_[network] = std::make_shared<Resolved>(Resolved{*policy, last->second});
  };
  // The country sorts first, so its networks inherit from its new policy.
  for (const auto& [network, policy] : edits) put(network, PointerTo(policy));
  if (!edits.empty() && edits.begin()->first.is_country()) {
    for (const auto& [network, member] : members_) {
      if (!edits.contains(network)) put(network, &member->policy);
    }
  }
  return next;
}

Country Country::Marked(const Marks& edits) const {
  Country next = *this;
  Edits unchanged;  // To encode anew what the marks bear on.
  for (const auto& [area, mark] : edits) {
    next.marks_.erase(area);
    if (mark.lists.any()) next.marks_.emplace(area, mark);
    const Policy* policy = Find(area);
    unchanged.emplace(area, policy != nullptr ? std::optional(*policy) : std::nullopt);
  }
  Overflows none;
  return next.With(unchanged, none);
}

const Policy* Country::Find(const Network& network) const {
  const auto found = members_.find(network);
  return found == members_.end() ? nullptr : &found->second->policy;
}

nas::Lists Country::ListsOf(const Network& network) const {
  return Resolve(network, Find(network.country()), Find(network));
}

nas::Lists Country::SentBy(const Network& network) const {
  nas::Lists lists = ListsOf(network);
  AddPlaceholders(MarkOf(network), lists);
  return lists;
}

const Mark& Country::MarkOf(const Network& network) const {
  static const auto* const kNone = new Mark;
  const auto found = marks_.find(AreaOf(network));
  return found == marks_.end() ? *kNone : found->second;
}

Marks Country::MarksChangedFrom(const Country& older) const {
  Marks edits;
  for (const Marks* marks : {&marks_, &older.marks_}) {
    for (const auto& [area, mark] : *marks) {
      if (MarkOf(area) != older.MarkOf(area)) edits[area] = MarkOf(area);
    }
  }
  return edits;
}

std::optional<nas::SharedIes> Country::IesOf(const Network& network) const {
  if (const auto member = members_.find(network); member != members_.end())
    return member->second->ies;
  if (!marks_.contains(network)) return std::nullopt;
  nas::SharedIes ies = *nas::Encode(SentBy(network));
  ies.placeholders = marks_.at(network).lists;
  return ies;
}

template <typename Map, typename Change>
Catalog Catalog::Changed(const Map& edits, const Change& change) const {
  Catalog next = *this;
  for (auto first = edits.begin(); first != edits.end();) {
    const Network name = first->first.country();
    const auto last = std::find_if(first, edits.end(),
                                   [&](const auto& edit) { return edit.first.country() != name; });
    auto country = std::make_shared<Country>(change(CountryOf(name), Map(first, last)));
    first = last;
    next.countries_.erase(name);
    if (country->members().empty() && country->marks().empty()) continue;
    next.countries_.emplace(name, std::move(country));
  }
  return next;
}

Catalog Catalog::With(const Edits& edits, Country::Overflows& overflows) const {
  return Changed(edits, [&](const Country& country, const Edits& own) {
    return country.With(own, overflows);
  });
}

Catalog Catalog::Marked(const Marks& edits) const {
  return Changed(edits, std::mem_fn(&Country::Marked));
}

std::set<Network> Catalog::DifferencesFrom(const Catalog& older) const {
  std::set<Network> networks;
  const auto compare = [&](const Network& network, const Resolved* before, const Resolved* after) {
    if (before == nullptr || after == nullptr || *before != *after)
      networks.insert(networks.end(), network);
  };
  ForEachUnshared(older.countries_, countries_, [&](const Network& name, auto*, auto*) {
    const Country &was = older.CountryOf(name), &now = CountryOf(name);
    ForEachUnshared(was.members(), now.members(), compare);
    for (const auto& [area, mark] : now.MarksChangedFrom(was)) {
      if (now.Find(area) == nullptr) networks.insert(area);
    }
  });
  return networks;
}

Marks Catalog::MarksChangedFrom(const Catalog& older) const {
  Marks edits;
  ForEachUnshared(older.countries_, countries_, [&](const Network& name, auto*, auto*) {
    edits.merge(CountryOf(name).MarksChangedFrom(older.CountryOf(name)));
  });
  return edits;
}

const Country& Catalog::CountryOf(const Network& network) const {
  const auto found = countries_.find(network.country());
  return found == countries_.end() ? NoCountry() : *found->second;
}

}  // namespace enlist
