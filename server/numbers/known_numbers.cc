#include "server/numbers/known_numbers.h"

#include <algorithm>
#include <map>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/numbers/countries.h"
#include "server/numbers/spelling.h"

namespace enlist {
namespace {

struct CountryNumbers {
  std::vector<KnownNumber> known;
  std::vector<KnownNumber> out_of_use;
};

// Our numbers, and those of libphonenumber on which our table is silent. A test reads both texts.
NumberTable BothTables() {
  NumberTable table = ParseNumberTable(NumberTableText()).value();
  const NumberTable library = ParseNumberTable(LibraryNumbersText()).value();
  for (const auto& [region, numbers] : library) {
    for (const KnownNumber& number : numbers) {
      if (nas::Find(table[region], number.digits) == nullptr && !IsUniversal(number.digits))
        table[region].push_back(number);
    }
  }
  return table;
}

// Where the regions of one MCC differ, each one's numbers and services are right.
CountryNumbers NumbersOf(absl::string_view regions, const NumberTable& table) {
  CountryNumbers country;
  for (const absl::string_view region : absl::StrSplit(regions, ' ')) {
    const auto listed = table.find(std::string(region));
    if (listed == table.end()) continue;
    for (const KnownNumber& number : listed->second) {
      auto& list = number.use == NumberUse::kEmergency ? country.known : country.out_of_use;
      const auto merged = std::ranges::find(list, number.digits, &KnownNumber::digits);
      if (merged == list.end()) {
        list.push_back(number);
        continue;
      }
      for (const std::string& name : number.service) {
        if (!merged->Has(name)) merged->service.push_back(name);
      }
    }
  }
  for (const char* universal : kUniversalNumbers) {
    if (nas::Find(country.known, universal) == nullptr)
      country.known.push_back({universal, {kAllServices}});
  }
  std::erase_if(country.out_of_use, [&](const KnownNumber& number) {
    return nas::Find(country.known, number.digits) != nullptr;
  });
  return country;
}

const CountryNumbers& NumbersOf(const Network& network) {
  static constexpr int kNoCountry = -1;
  static const auto* const kByMcc = [] {
    const NumberTable table = BothTables();
    auto* by_mcc = new std::map<int, CountryNumbers>{{kNoCountry, NumbersOf("", table)}};
    for (const Mcc& mcc : CountryMccs()) by_mcc->emplace(mcc.code, NumbersOf(mcc.regions, table));
    return by_mcc;
  }();
  const int country = network.country_index();
  return kByMcc->at(kByMcc->contains(country) ? country : kNoCountry);
}

// "15, 17, 18" for 151718. Empty if the digits are not known numbers end to end.
std::string Parts(absl::string_view digits, const std::vector<KnownNumber>& known) {
  for (const KnownNumber& first : known) {
    if (digits == first.digits) return first.digits;
    if (!absl::StartsWith(digits, first.digits)) continue;
    const std::string rest = Parts(digits.substr(first.digits.size()), known);
    if (!rest.empty()) return absl::StrCat(first.digits, ", ", rest);
  }
  return "";
}

// Police, ambulance or fire, with which any emergency finds help.
bool IsGeneral(absl::string_view kind) {
  return kind == "police" || kind == "ambulance" || kind == "fire";
}

// A URN such as country-specific.fr.115 names a service by one of its numbers. Null if it names
// none that is known.
const KnownNumber* NumberNamedBy(const Network& network, absl::string_view sub_services) {
  return FindKnownNumber(network, sub_services.substr(sub_services.rfind('.') + 1));
}

bool ShareService(const KnownNumber& a, const KnownNumber& b) {
  const auto shared = [&](const std::string& name) { return name != kOtherService && b.Has(name); };
  return &a == &b || std::ranges::any_of(a.service, shared);
}

bool NamesAnotherService(const Network& network, const KnownNumber& number,
                         absl::string_view sub_services) {
  const KnownNumber* named = NumberNamedBy(network, sub_services);
  return named != nullptr && !named->service.empty() && !ShareService(*named, number);
}

// Whether the table says that this is the number of `service`. Having no opinion is not enough.
bool IsNumberOf(const Network& network, const KnownNumber& number, const Service& service) {
  if (service.empty()) return number.Has(kAllServices);
  return std::ranges::all_of(service, [&](absl::string_view name) {
    const absl::string_view kind = name.substr(0, name.find('.'));
    if (kind != "country-specific") return IsRegistered(kind) && number.Has(kind);
    const KnownNumber* named = NumberNamedBy(network, name);
    return named != nullptr && ShareService(*named, number);
  });
}

// The known number that was probably meant, or nothing.
std::string HintFor(const Network& network, absl::string_view digits, const Service& service,
                    const std::vector<std::string>& taken) {
  const bool is_general = std::ranges::any_of(service, IsGeneral);
  std::vector<std::string> likely;
  std::vector<std::string> possible;
  for (const KnownNumber& number : KnownNumbers(network)) {
    if (std::ranges::count(taken, number.digits) > 0) continue;
    if (IsNumberOf(network, number, service)) {
      likely.push_back(number.digits);
    } else if (service.empty() || (is_general && number.Has(kAllServices))) {
      possible.push_back(number.digits);
    }
  }
  likely.insert(likely.end(), possible.begin(), possible.end());
  return NearestNumber(digits, likely);
}

absl::string_view WithoutLeadingZeros(absl::string_view digits) {
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size()));
}

std::string WhatItIs(const Network& network, absl::string_view digits) {
  constexpr size_t kSubscriberDigits = 7;
  constexpr char kYetDialled[] = ", yet dialling it would make an emergency call";
  const Mcc* mcc = FindMcc(network);
  const std::string country = mcc != nullptr ? mcc->name : "MCC " + network.mcc();
  if (const KnownNumber* number = nas::Find(NumbersOf(network).out_of_use, digits)) {
    const char* what = number->use == NumberUse::kRetired          ? "is retired in "
                       : number->use == NumberUse::kFixedLinesOnly ? "is for fixed lines only in "
                                                                   : "is no emergency number in ";
    return absl::StrCat(what, country, kYetDialled);
  }
  if (digits.find_first_of("*#") != absl::string_view::npos) {
    return "looks like a service code, so whoever dials it for a setting or a balance would make "
           "an emergency call";
  }
  if (digits.size() == 1) {
    return "is a single digit, so one key, pressed by accident or for voicemail, would make an "
           "emergency call";
  }
  if (digits.size() >= kSubscriberDigits) {
    return "looks like a subscriber's number, so whoever dials it would make an emergency call and "
           "never reach that line";
  }
  return absl::StrCat("is not known as an emergency number of ", country, kYetDialled);
}

}  // namespace

const std::vector<KnownNumber>& KnownNumbers(const Network& network) {
  return NumbersOf(network).known;
}

const KnownNumber* FindKnownNumber(const Network& network, absl::string_view digits) {
  return nas::Find(KnownNumbers(network), digits);
}

bool IsKnownNumber(const Network& network, absl::string_view digits) {
  return FindKnownNumber(network, digits) != nullptr;
}

bool IsOutOfUse(const Network& network, absl::string_view digits) {
  return nas::Find(NumbersOf(network).out_of_use, digits) != nullptr;
}

bool HasOwnService(const Network& network, absl::string_view digits) {
  const KnownNumber* number = FindKnownNumber(network, digits);
  return number != nullptr && std::ranges::any_of(number->service, [](const auto& name) {
           return name != kAllServices;
         });
}

bool IsNarrowService(absl::string_view digits, const Service& service) {
  return !service.empty() && std::ranges::none_of(service, [&](absl::string_view name) {
    const bool itself = absl::StartsWith(name, "country-specific.") &&
                        absl::EndsWith(name, absl::StrCat(".", digits));
    return itself || IsGeneral(name.substr(0, name.find('.')));
  });
}

bool IsWrongService(const Network& network, const KnownNumber& number, const Service& service) {
  // With all three, 112 and 911 are what a handset takes them for anyway.
  const bool is_plain =
      IsUniversal(number.digits) && std::ranges::count_if(service, IsGeneral) == 3;
  if (number.service.empty() || is_plain) return false;
  return std::ranges::any_of(service, [&](absl::string_view name) {
    const absl::string_view kind = name.substr(0, name.find('.'));
    if (kind == "country-specific") return NamesAnotherService(network, number, name);
    if (number.Has(kAllServices)) return IsNarrowService(number.digits, service);
    return IsRegistered(kind) && !number.Has(kind);  // Nothing is known of an operator's own names.
  });
}

bool LacksService(const KnownNumber& number, const Service& service, ListKind list) {
  if (!service.empty() || number.service.empty() || number.Has(kAllServices) ||
      IsUniversal(number.digits))
    return false;
  return list == ListKind::kExtended || number.Has(kTextOnly) ||
         std::ranges::any_of(nas::SubServices(nas::Categories().set()),
                             [&](const std::string& category) { return number.Has(category); });
}

std::string NearestNumber(absl::string_view digits, const std::vector<std::string>& candidates) {
  for (const std::string& candidate : candidates) {
    if (WithoutLeadingZeros(candidate) == WithoutLeadingZeros(digits)) return candidate;
  }
  for (const std::string& candidate : candidates) {
    if (EditDistance(candidate, digits) == 1) return candidate;
  }
  return "";
}

Objection DescribeUnknownNumber(const Network& network, absl::string_view digits,
                                const Service& service, const std::vector<std::string>& taken) {
  const std::string parts = Parts(digits, KnownNumbers(network));
  if (!parts.empty() && !IsOutOfUse(network, digits)) {
    return {absl::StrCat(digits, " looks like ", parts,
                         " run together, and dialling one of those would not match it"),
            "give each its own entry"};
  }
  const std::string hint = HintFor(network, digits, service, taken);
  return {absl::StrCat(digits, " ", WhatItIs(network, digits)),
          hint.empty() ? "remove it unless the regulator lists it"
                       : absl::StrCat("did you mean ", hint, "?")};
}

}  // namespace enlist
