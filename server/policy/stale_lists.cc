#include "server/policy/stale_lists.h"

#include <set>

#include "absl/strings/str_format.h"

namespace enlist {
namespace {

using Item = std::pair<ListKind, std::string>;  // A number in a list.

constexpr int64_t kTheWrite = -1;  // In place of a revision.

// Who has sent one item, and at which revision. The first sighting of each sender stays.
struct Senders {
  std::map<Network, int64_t> at_all;
  std::map<Network, int64_t> country_wide;  // In a list that other PLMNs honour too.
  std::vector<Network> newly_country_wide;  // Only from the write on.
};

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

// Records the items of `lists` that are keys of `sent`.
void Record(const Network& sender, const nas::Lists& lists, int64_t revision,
            std::map<Item, Senders>& sent) {
  const auto record = [&](ListKind kind, const std::string& digits, bool country_wide) {
    const auto found = sent.find({kind, digits});
    if (found == sent.end()) return;
    Senders& senders = found->second;
    senders.at_all.try_emplace(sender, revision);
    if (country_wide && senders.country_wide.try_emplace(sender, revision).second &&
        revision == kTheWrite) {
      senders.newly_country_wide.push_back(sender);
    }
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

// A sender of `item` that reaches `receiver` after the write, and did not before it.
std::optional<Case> NewCase(const CountryWrite& write, const Network& receiver, const Item& item,
                            const Senders& senders) {
  const auto from = [&](const Network& sender, int64_t at) {
    return Case{item.second, item.first, sender, at == kTheWrite ? std::nullopt : std::optional(at),
                receiver};
  };
  const bool newly_exposed = std::ranges::count(Exposed(write.before.ListsOf(receiver)), item) == 0;
  // Staying in one network is the plainest path.
  const auto own = senders.at_all.find(receiver);
  if (own != senders.at_all.end() && newly_exposed) return from(receiver, own->second);
  if (newly_exposed && !senders.country_wide.empty()) {
    return from(senders.country_wide.begin()->first, senders.country_wide.begin()->second);
  }
  // The receiver is never among these, because it does not send the stale kind of list.
  if (senders.newly_country_wide.empty()) return std::nullopt;
  return from(senders.newly_country_wide.front(), kTheWrite);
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
    Record(plmn, write.after.ListsOf(plmn), kTheWrite, sent);
  }
  std::erase_if(sent, [](const auto& item) { return item.second.at_all.empty(); });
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
