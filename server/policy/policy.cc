#include "server/policy/policy.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace enlist {
namespace {

// An SNPN sends the extended list only, so its basic entries count toward that one.
void CheckSizes(const Network& network, const Rules& rules, Violations& violations) {
  const auto at_most = [&](size_t limit, size_t count, const char* field, const char* fix) {
    if (count <= limit) return;
    violations.Add(
        {field, absl::StrFormat("has %d entries, over the limit of %d; %s", count, limit, fix)});
  };
  if (network.is_snpn()) {
    at_most(nas::kMaxExtendedEntries, rules.numbers.size() + rules.extended_numbers.size(),
            "extended_numbers", "remove some (in an SNPN, numbers count here too)");
  } else {
    at_most(nas::kMaxBasicEntries, rules.numbers.size(), "numbers",
            "move some to extended_numbers");
    at_most(nas::kMaxExtendedEntries, rules.extended_numbers.size(), "extended_numbers",
            "remove some");
  }
  at_most(kMaxExcluded, rules.excluded_numbers.size(), "excluded_numbers", "remove some");
}

void CleanEntries(Rules& rules, Violations& violations) {
  std::map<std::string, std::string> first_field;
  const auto clean_digits = [&](const std::string& field, std::string& digits) {
    absl::StatusOr<std::string> clean = ParseDigits(digits);
    if (!violations.Check(field, clean.status())) return;
    digits = *std::move(clean);
    if (const auto [first, is_new] = first_field.emplace(digits, field); !is_new) {
      violations.Add({field, absl::StrCat(Quote(digits), " is also in ", first->second,
                                          "; a number is in one list only, once: remove one")});
    }
  };
  for (int i = 0; nas::BasicEntry & entry : rules.numbers) {
    clean_digits(absl::StrCat("numbers[", i++, "].digits"), entry.digits);
  }
  for (int i = 0; nas::ExtendedEntry & entry : rules.extended_numbers) {
    const std::string field = absl::StrCat("extended_numbers[", i++, "]");
    clean_digits(field + ".digits", entry.digits);
    violations.Take(field + ".sub_services", ParseSubServices(entry.sub_services),
                    entry.sub_services);
  }
  for (int i = 0; std::string & digits : rules.excluded_numbers) {
    clean_digits(absl::StrCat("excluded_numbers[", i++, "]"), digits);
  }
}

template <typename Entry>
std::vector<Entry> Inherit(const Rules& country, const Rules& own,
                           std::vector<Entry> Rules::* list) {
  std::vector<Entry> entries;
  entries.reserve((country.*list).size() + (own.*list).size());
  for (const Entry& entry : country.*list) {
    if (own.FieldOf(entry.digits).empty()) entries.push_back(entry);
  }
  entries.insert(entries.end(), (own.*list).begin(), (own.*list).end());
  return entries;
}

void MoveBasicToExtended(nas::Lists& lists) {
  std::vector<nas::ExtendedEntry> moved;
  for (const nas::BasicEntry& entry : lists.basic) {
    const std::vector<std::string> sub_services = nas::SubServices(entry.categories);
    moved.push_back({entry.digits, sub_services.size() == 1 ? sub_services.front() : ""});
  }
  lists.extended.insert(lists.extended.begin(), moved.begin(), moved.end());
  lists.basic.clear();
}

}  // namespace

absl::string_view Rules::FieldOf(absl::string_view digits) const {
  if (nas::Find(numbers, digits) != nullptr) return "numbers";
  if (nas::Find(extended_numbers, digits) != nullptr) return "extended_numbers";
  return std::ranges::count(excluded_numbers, digits) > 0 ? "excluded_numbers" : "";
}

void Rules::Erase(absl::string_view digits) {
  const auto matches = [&](const auto& entry) { return entry.digits == digits; };
  std::erase_if(numbers, matches);
  std::erase_if(extended_numbers, matches);
  std::erase(excluded_numbers, digits);
}

absl::StatusOr<Policy> Policy::Make(Network network, Rules typed) {
  Violations violations;
  CleanEntries(typed, violations);
  CheckSizes(network, typed, violations);
  if (const size_t octets = nas::BasicOctets(typed.numbers);
      octets > nas::kMaxBasicOctets && !network.is_snpn()) {
    violations.Add({"numbers", absl::StrFormat("takes %d octets, over the limit of %d; move some "
                                               "to extended_numbers",
                                               octets, nas::kMaxBasicOctets)});
  }
  if (network.is_country() && !typed.excluded_numbers.empty()) {
    violations.Add(
        {"excluded_numbers", absl::StrCat("has ", Quote(typed.excluded_numbers.front()),
                                          ", but a country inherits nothing; remove the field")});
  }
  if (network.is_snpn() && typed.extended_validity == Validity::kCountry) {
    violations.Add({"extended_validity",
                    "is COUNTRY, but an SNPN's list is valid only there; write PLMN_ONLY"});
  }
  RETURN_IF_ERROR(violations.ToStatus());
  return Policy(network, std::move(typed));
}

size_t Policy::ExportOctets() const {
  size_t octets = 32;  // The network, both settings, and the policy's own tag and length.
  for (const auto& [digits, categories] : rules_.numbers) octets += 11 + digits.size();
  for (const auto& [digits, sub_services] : rules_.extended_numbers) {
    octets += 8 + digits.size() + sub_services.size();
  }
  for (const std::string& digits : rules_.excluded_numbers) octets += 2 + digits.size();
  return octets;
}

const Rules& RulesOf(const Policy* policy) {
  static const auto* const kNone = new Rules;
  return policy != nullptr ? policy->rules() : *kNone;
}

absl::StatusOr<std::string> ParseDigits(absl::string_view typed) {
  std::string digits = FoldTyped(typed);
  if (digits.find('+') != std::string::npos) {
    return InvalidArgument(Quote(typed),
                           " has a +; write the number as it is dialled inside the country");
  }
  if (digits.starts_with('-') || digits.ends_with('-')) {
    return InvalidArgument(Quote(typed), " starts or ends with a hyphen; remove it");
  }
  std::erase_if(digits, [](char c) { return c == ' ' || c == '-'; });
  if (digits.empty() || digits.size() > kMaxDigits ||
      digits.find_first_not_of("0123456789*#") != std::string::npos) {
    return InvalidArgument(Quote(typed), " is not a number; write 1 to 20 of 0-9, * and #");
  }
  return digits;
}

absl::StatusOr<std::string> ParseSubServices(absl::string_view typed) {
  const std::string folded = absl::AsciiStrToLower(FoldTyped(typed));
  if (folded.empty() || folded == "sos" || folded == nas::Urn("")) return "";
  absl::string_view rest = folded;
  if (!absl::ConsumePrefix(&rest, "urn:service:sos.")) absl::ConsumePrefix(&rest, "sos.");

  if (rest == "sos" || absl::StartsWith(rest, "sos."))
    return InvalidArgument(Quote(typed), " has sos twice; remove one");
  if (rest.size() > nas::kMaxSubServicesLength) {
    return InvalidArgument(Quote(typed), " has ", rest.size(), " characters; shorten it to ",
                           nas::kMaxSubServicesLength);
  }
  if (rest.empty() || !nas::IsSubServices(rest)) {
    return InvalidArgument(
        Quote(typed),
        " is not a sub-service; write dot-separated labels of letters, digits and inner hyphens, "
        "such as \"gas\" or \"police.municipal\"");
  }
  return std::string(rest);
}

std::string ToCommaList(const std::set<Network>& networks) {
  std::string list;
  for (const Network& network : networks) list += (list.empty() ? "" : ",") + network.ToString();
  return list;
}

nas::Lists Resolve(const Network& network, const Policy* country, const Policy* own) {
  if (network.is_snpn() && own == nullptr) return {};
  const Rules& above = RulesOf(country);
  const Rules& here = RulesOf(network.is_country() ? nullptr : own);

  nas::Lists lists{.basic = Inherit(above, here, &Rules::numbers),
                   .extended = Inherit(above, here, &Rules::extended_numbers),
                   .non_3gpp_permitted = here.non_3gpp_permitted ? here.non_3gpp_permitted
                                                                 : above.non_3gpp_permitted};
  if (network.is_snpn()) MoveBasicToExtended(lists);
  if (lists.extended.empty()) return lists;

  if (here.extended_validity != Validity::kUnset) {
    lists.plmn_only = here.extended_validity == Validity::kPlmnOnly;
  } else {
    // One operator's own numbers must not follow a handset to the next operator.
    lists.plmn_only = network.is_snpn() || lists.extended != above.extended_numbers ||
                      above.extended_validity == Validity::kPlmnOnly;
  }
  return lists;
}

}  // namespace enlist
