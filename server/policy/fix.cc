#include "server/policy/fix.h"

#include <functional>

#include "absl/strings/str_cat.h"

namespace enlist {
namespace {

// Changes the rules of a network that sends `lists` and is the receiver in these cases. Returns the
// step in words, up to the network's name, or nothing if it does not apply.
using Remedy = std::function<std::optional<std::string>(const std::vector<Case>& cases,
                                                        const nas::Lists& lists, Rules& rules)>;

Remedy FillEmptyList(const char* in_basic, const char* in_extended, bool may_move) {
  return [=](const std::vector<Case>& cases, const nas::Lists& lists,
             Rules& rules) -> std::optional<std::string> {
    const bool basic = cases.front().stale == ListKind::kBasic;
    const std::string digits = basic ? in_basic : in_extended;
    const bool moves =
        nas::Find(lists.basic, digits) != nullptr || nas::Find(lists.extended, digits) != nullptr;
    const bool empties_other = lists.basic.size() + lists.extended.size() == 1;
    if (moves && (!may_move || empties_other)) return std::nullopt;
    const bool was_excluded = rules.FieldOf(digits) == "excluded_numbers";
    rules.Erase(digits);
    if (basic) {
      rules.numbers.push_back({digits});
    } else {
      rules.extended_numbers.push_back({digits});
    }
    return absl::StrCat(moves || was_excluded ? "move " : "add ", digits, " to ",
                        basic ? "numbers" : "extended_numbers", " of ");
  };
}

// Applies a remedy until no case is left. One step can expose other networks, hence the rounds.
std::optional<Fix> Try(const CountryWrite& write, const Remedy& remedy, int rounds) {
  Fix fix;
  Country country = write.after;
  for (int round = 0; round <= rounds; ++round) {
    const CountryWrite fixed{write.name, write.revision, write.before, country, write.history};
    // A PLMN without a policy is mended in its country's.
    std::map<Network, std::vector<Case>> by_policy;
    for (const Case& found : AddedCases(fixed)) {
      by_policy[country.Find(found.receiver) != nullptr ? found.receiver : write.name].push_back(
          found);
    }
    if (by_policy.empty()) return fix;

    Edits edits;
    for (const auto& [network, cases] : by_policy) {
      Rules rules = country.Find(network)->rules();
      const std::optional<std::string> step = remedy(cases, country.ListsOf(network), rules);
      if (!step) return std::nullopt;
      absl::StatusOr<Policy> policy = Policy::Make(network, std::move(rules));
      if (!policy.ok()) return std::nullopt;
      fix.steps.push_back(*step + network.ToString());
      fix.edits[network] = edits[network] = *std::move(policy);
      if (network.is_country()) break;  // Its PLMNs may inherit the cure.
    }
    Country::Misfits misfits;
    country = country.With(edits, misfits);
    if (!misfits.empty()) return std::nullopt;
  }
  return std::nullopt;
}

Remedy LeaveOut(const Policy* country) {
  return [=](const std::vector<Case>& cases, const nas::Lists&, Rules& rules) {
    const std::string& digits = cases.front().digits;
    const bool own = !rules.FieldOf(digits).empty();
    const bool inherited = country != nullptr && !country->rules().FieldOf(digits).empty();
    if (own) {  // If the country has it too, the next round finds it inherited.
      rules.Erase(digits);
    } else if (inherited) {
      rules.excluded_numbers.push_back(digits);
    }
    return own ? absl::StrCat("leave ", digits, " out of ")
               : absl::StrCat("add ", digits, " to excluded_numbers of ");
  };
}

}  // namespace

Fix FindFix(const CountryWrite& write) {
  constexpr int kFillRounds = 4;
  constexpr int kLeaveOutRounds = 100;  // A round takes one entry from each receiver.
  for (const bool may_move : {false, true}) {
    for (const char* in_basic : {"112", "911"}) {
      for (const char* in_extended : {"112", "911"}) {
        const Remedy fill = FillEmptyList(in_basic, in_extended, may_move);
        if (std::optional<Fix> fix = Try(write, fill, kFillRounds)) return *std::move(fix);
      }
    }
  }
  return Try(write, LeaveOut(write.after.Find(write.name)), kLeaveOutRounds).value_or(Fix{});
}

}  // namespace enlist
