#include "server/policy/history.h"

namespace enlist {

// Goes back in time, and resolves again only what each revision changed.
class CountryHistory::Walk {
 public:
  Walk(const CountryHistory& of, std::map<Item, Senders>& sent)
      : name_(of.name_), now_(of.now_), sent_(sent), at_(of.revision_), changed_{name_} {
    for (const auto& [network, member] : now_.members()) {
      if (!network.is_plmn()) continue;
      plmns_.insert(plmns_.end(), network);
      changed_.insert(changed_.end(), network);
      Mention(&member->policy, 1);
    }
    Settle();
  }

  void Undo(int64_t revision, const Network& network, std::optional<Policy> policy) {
    if (network.is_snpn()) return;
    if (revision - 1 != at_) Settle();
    at_ = revision - 1;
    if (network.is_plmn()) {
      if (plmns_.insert(network).second) Inherit(network);
      Mention(PolicyThen(network), -1);
      Mention(policy ? &*policy : nullptr, 1);
    } else {
      country_matters_ = Outline(policy ? &*policy : nullptr) != Outline(PolicyThen(name_));
    }
    changed_.insert(network);
    then_[network] = std::move(policy);
  }

  // Returns the PLMNs that have had a policy.
  std::set<Network> Finish() {
    Settle();
    return std::move(plmns_);
  }

 private:
  const Policy* PolicyThen(const Network& network) const {
    const auto found = then_.find(network);
    if (found == then_.end()) return now_.Find(network);
    return found->second ? &*found->second : nullptr;
  }

  void Mention(const Policy* policy, int times) {
    if (policy == nullptr) return;
    const auto count = [&](const std::string& digits) {
      const auto mentions = mentioned_[digits] += times;
      if (mentions == 0) mentioned_.erase(digits);
    };
    for (const auto& entry : policy->rules().numbers) count(entry.digits);
    for (const auto& entry : policy->rules().extended_numbers) count(entry.digits);
    std::ranges::for_each(policy->rules().excluded_numbers, count);
  }

  // All of a country's policy that bears on who sends the items. Most edits leave it as it is, and
  // then cost nothing for each PLMN.
  Rules Outline(const Policy* country) const {
    if (country == nullptr) return {};
    Rules outline;
    for (const auto& entry : country->rules().numbers) {
      if (sent_.contains({ListKind::kBasic, entry.digits}))
        outline.numbers.push_back({entry.digits});
    }
    const auto& extended = country->rules().extended_numbers;
    const auto is_wanted = [&](const nas::ExtendedEntry& entry) {
      return sent_.contains({ListKind::kExtended, entry.digits});
    };
    if (std::ranges::none_of(extended, is_wanted)) return outline;
    // A PLMN's list holds in the whole country if its own policy leaves the inherited one as it is.
    outline.extended_validity = country->rules().extended_validity;
    for (const auto& entry : extended) {
      const bool matters = is_wanted(entry) || mentioned_.contains(entry.digits);
      outline.extended_numbers.push_back(matters ? entry : nas::ExtendedEntry());
    }
    return outline;
  }

  // Since this revision, the PLMN has sent what its country has.
  void Inherit(const Network& plmn) {
    for (auto& [item, senders] : sent_) {
      for (auto* sightings : {&senders.at_all, &senders.country_wide}) {
        const auto found = sightings->find(name_);
        if (found != sightings->end()) sightings->emplace(plmn, found->second);
      }
    }
  }

  void Settle() {
    if (std::exchange(country_matters_, false)) changed_.insert(plmns_.begin(), plmns_.end());
    for (const Network& sender : std::exchange(changed_, {})) {
      const nas::Lists lists = Resolve(sender, PolicyThen(name_), PolicyThen(sender));
      const auto record = [&](ListKind kind, const std::string& digits, bool country_wide) {
        const auto found = sent_.find({kind, digits});
        if (found == sent_.end()) return;
        found->second.at_all.try_emplace(sender, at_);
        if (country_wide) found->second.country_wide.try_emplace(sender, at_);
      };
      for (const auto& entry : lists.basic) record(ListKind::kBasic, entry.digits, true);
      for (const auto& entry : lists.extended) {
        record(ListKind::kExtended, entry.digits, !lists.plmn_only);
      }
    }
  }

  const Network& name_;
  const Country& now_;
  std::map<Item, Senders>& sent_;
  int64_t at_;                                     // The revision that `then_` leads to.
  std::map<Network, std::optional<Policy>> then_;  // Where it differs from `now_`.
  std::set<Network> changed_;                      // Those whose sightings at `at_` are still due.
  bool country_matters_ = false;
  std::set<Network> plmns_;
  std::map<std::string, int> mentioned_;  // The numbers in the PLMNs' policies, and how often.
};

void CountryHistory::Recall(const std::set<Item>& items) {
  std::map<Item, Senders> sent;
  for (const Item& item : items) {
    if (!senders_.contains(item)) sent.try_emplace(sent.end(), item);
  }
  if (sent.empty()) return;
  Walk walk(*this, sent);
  if (history_) history_(name_, std::bind_front(&Walk::Undo, &walk));
  plmns_ = walk.Finish();
  senders_.merge(sent);
}

}  // namespace enlist
