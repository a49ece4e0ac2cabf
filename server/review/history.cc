#include "server/review/history.h"

#include "absl/strings/str_cat.h"
#include "common/base/text.h"
#include "server/policy/service.h"

namespace enlist {
namespace {

constexpr char kValidityEntry[] = "extended_validity", kNon3gppEntry[] = "non_3gpp_numbers";

}  // namespace

std::string Describe(const PastWrite& write) {
  return absl::StrCat(
      "revision ", write.revision, " by ", Quote(write.note.author),
      absl::FormatTime(" on %Y-%m-%d at %H:%M UTC", write.time, absl::UTCTimeZone()),
      write.note.reason.empty() ? "" : " for " + Quote(write.note.reason));
}

std::string HowToUndo(int64_t revision, const std::set<Network>& countries) {
  std::string command =
      absl::StrCat("`enlist undo ", revision,
                   countries.empty() ? "" : " --countries=", ToCommaList(countries), "`");
  if (countries.size() > 1) return command;
  return absl::StrCat(
      command, R"( or Undo {"revision": )", revision,
      countries.empty() ? "" : R"(, "network": {"mcc": ")" + ToCommaList(countries) + R"("})", "}");
}

std::vector<PolicyEntry> EntriesBetween(const Network& network, const Policy* one,
                                        const Policy* other, const Policy* now) {
  std::set<std::string> names = {kValidityEntry, kNon3gppEntry};
  for (const Policy* policy : {one, other}) {
    const Rules& rules = RulesOf(policy);
    for (std::string& digits : DigitsOf(rules.numbers, rules.extended_numbers))
      names.insert(std::move(digits));
    names.insert(rules.excluded_numbers.begin(), rules.excluded_numbers.end());
  }
  std::vector<PolicyEntry> entries;
  for (const std::string& name : names) {
    PolicyEntry entry{network, name, false};
    if (PartOf(one, entry) == PartOf(other, entry)) continue;
    entry.is_stored = PartOf(now, entry) != Rules();
    entries.push_back(std::move(entry));
  }
  return entries;
}

Rules PartOf(const Policy* policy, const PolicyEntry& entry) {
  const Rules& rules = RulesOf(policy);
  if (entry.name == kValidityEntry) return {.extended_validity = rules.extended_validity};
  if (entry.name == kNon3gppEntry) return {.non_3gpp_permitted = rules.non_3gpp_permitted};
  if (const auto* found = nas::Find(rules.numbers, entry.name)) return {.numbers = {*found}};
  if (const auto* found = nas::Find(rules.extended_numbers, entry.name))
    return {.extended_numbers = {*found}};
  return rules.FieldOf(entry.name).empty() ? Rules() : Rules{.excluded_numbers = {entry.name}};
}

}  // namespace enlist
