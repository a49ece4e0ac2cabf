#include "server/policy/stale_lists.h"

#include <set>

#include "absl/strings/str_format.h"

namespace enlist {
namespace {

using Item = std::pair<ListKind, std::string>;  // A number in a list.

// When a network last sent an item that it alone honours, and one that the whole country does.
struct Sightings {
  std::optional<int64_t> at_all;
  std::optional<int64_t> country_wide;

  const std::optional<int64_t>& SeenFrom(bool sender_itself) const {
    return sender_itself ? at_all : country_wide;
  }
};
using Senders = std::map<Network, Sightings>;

// The stale items that would clash with what this network sends.
std::vector<Item> Exposed(const nas::Lists& lists) {
  std::vector<Item> items;
  if (lists.extended.empty()) {
    for (const auto& entry : lists.basic) items.emplace_back(ListKind::kExtended, entry.digits);
  }
  if (lists.basic.empty()) {
    for (const auto& entry : lists.extended) items.emplace_back(ListKind::kBasic, entry.digits);
  }
  return items;
}

// Records the items of `lists` that are keys of `sent`. The first sighting stays.
void Record(const Network& sender, const nas::Lists& lists, int64_t revision,
            std::map<Item, Senders>& sent) {
  const auto record = [&](ListKind kind, const std::string& digits, bool country_wide) {
    const auto found = sent.find({kind, digits});
    if (found == sent.end()) return;
    Sightings& seen = found->second[sender];
    if (!seen.at_all) seen.at_all = revision;
    if (!seen.country_wide && country_wide) seen.country_wide = revision;
  };
  for (const auto& entry : lists.basic) record(ListKind::kBasic, entry.digits, true);
  for (const auto& entry : lists.extended) {
    record(ListKind::kExtended, entry.digits, !lists.plmn_only);
  }
}

// Walks back through the history, and resolves again only what each revision changed.
void RecordHistory(const CountryWrite& write, const std::set<Network>& plmns,
                   std::map<Item, Senders>& sent) {
  std::map<Network, const Policy*> then;
  const auto policy_then = [&](const Network& network) {
    const auto found = then.find(network);
    return found == then.end() ? write.before.Find(network) : found->second;
  };
  for (const auto& [revision, undo] : write.history) {
    for (const auto& [network, policy] : undo) then[network] = policy ? &*policy : nullptr;
    const auto record = [&, at = revision - 1](const Network& plmn) {
      Record(plmn, Resolve(plmn, policy_then(write.name), policy_then(plmn)), at, sent);
    };
    if (undo.contains(write.name)) {
      std::ranges::for_each(plmns, record);
      continue;
    }
    for (const auto& [network, policy] : undo) {
      if (network.is_plmn()) record(network);
    }
  }
}

// SNPNs take no part: they send no basic list, and no list crosses an SNPN's border.
std::set<Network> PlmnsWithPolicy(const CountryWrite& write) {
  std::set<Network> plmns;
  const auto add = [&](const auto& by_network) {
    for (const auto& [network, unused] : by_network) {
      if (network.is_plmn()) plmns.insert(plmns.end(), network);
    }
  };
  add(write.before.members());
  add(write.after.members());
  for (const PastRevision& past : write.history) add(past.undo);
  return plmns;
}

std::optional<Network> FirstUnused(const Network& country, const std::set<Network>& used) {
  for (const std::string& mcc : country.CountryMccs()) {
    for (const auto& [width, highest] : {std::pair(2, 99), std::pair(3, 999)}) {
      for (int mnc = highest; mnc >= 0; --mnc) {
        const Network plmn = *Network::Parse(mcc, absl::StrFormat("%0*d", width, mnc));
        if (!used.contains(plmn)) return plmn;
      }
    }
  }
  return std::nullopt;
}

// The first sender of `item` that reaches `receiver` after the write, and did not before it.
std::optional<Case> NewCase(const CountryWrite& write, const Network& receiver, const Item& item,
                            const Senders& senders) {
  const bool was_exposed = std::ranges::count(Exposed(write.before.ListsOf(receiver)), item) > 0;
  std::optional<Case> found;
  for (const auto& [sender, sightings] : senders) {
    const std::optional<int64_t>& at = sightings.SeenFrom(sender == receiver);
    if (!at || (was_exposed && *at <= write.revision)) continue;
    if (found && sender != receiver) continue;  // Staying in one network is the plainest path.
    found = {item.second, item.first, sender, *at <= write.revision ? at : std::nullopt, receiver};
  }
  return found;
}

}  // namespace

std::vector<Case> AddedCases(const CountryWrite& write) {
  std::set<Network> plmns = PlmnsWithPolicy(write);
  if (const std::optional<Network> other = FirstUnused(write.name, plmns)) plmns.insert(*other);

  std::map<Item, Senders> sent;
  for (const Network& plmn : plmns) {
    for (Item& item : Exposed(write.after.ListsOf(plmn))) sent.try_emplace(std::move(item));
  }
  if (sent.empty()) return {};

  // The write comes last, so that a sighting dates from it only if nothing earlier sent the item.
  for (const Network& plmn : plmns) Record(plmn, write.before.ListsOf(plmn), write.revision, sent);
  RecordHistory(write, plmns, sent);
  for (const Network& plmn : plmns) {
    Record(plmn, write.after.ListsOf(plmn), write.revision + 1, sent);
  }
  std::erase_if(sent, [](const auto& item) { return item.second.empty(); });
  if (sent.empty()) return {};

  std::vector<Case> cases;
  for (const Network& receiver : plmns) {
    for (const Item& item : Exposed(write.after.ListsOf(receiver))) {
      const auto senders = sent.find(item);
      if (senders == sent.end()) continue;
      if (auto found = NewCase(write, receiver, item, senders->second)) cases.push_back(*found);
    }
  }
  return cases;
}

std::optional<Network> OtherPlmn(const CountryWrite& write) {
  return FirstUnused(write.name, PlmnsWithPolicy(write));
}

}  // namespace enlist
