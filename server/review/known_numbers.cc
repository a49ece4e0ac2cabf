#include "server/review/known_numbers.h"

#include <algorithm>
#include <map>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/review/countries.h"
#include "server/review/library_numbers.h"
#include "server/review/spelling.h"

namespace enlist {
namespace {

// Public rescue numbers that libphonenumber files as ordinary short numbers. Model-labelled.
constexpr RegionNumbers kLibraryGaps[] = {
    {"AT", "128 140"},              // Gas, and mountain rescue.
    {"CH", "145 1414"},             // Poison, and air rescue.
    {"CN", "122"},                  // Road accidents.
    {"ES", "061 062 080 091 092"},  // Ambulance, Guardia Civil, fire, national and local police.
    {"FR", "114 191 196"},          // For the deaf, and rescue in the air and at sea.
    {"IT", "1530"},                 // Coast guard.
    {"JP", "118"},                  // Coast guard.
    {"PL", "984 985 986"},          // Water rescue, mountain rescue and municipal police.
};

std::vector<std::string> NumbersOf(absl::string_view regions) {
  std::vector<std::string> numbers;
  const auto add = [&](absl::string_view words) {
    for (const absl::string_view number : absl::StrSplit(words, ' ', absl::SkipEmpty())) {
      if (std::ranges::count(numbers, number) == 0) numbers.emplace_back(number);
    }
  };
  for (const auto source : {LibraryNumbers(), std::span<const RegionNumbers>(kLibraryGaps)}) {
    for (const auto& [region, words] : source) {
      if (absl::StrContains(regions, region)) add(words);
    }
  }
  add("112 911");
  return numbers;
}

// "15, 17, 18" for 151718. Empty if the digits are not known numbers end to end.
std::string Parts(absl::string_view digits, const std::vector<std::string>& known) {
  for (const std::string& first : known) {
    if (digits == first) return first;
    if (!absl::StartsWith(digits, first)) continue;
    const std::string rest = Parts(digits.substr(first.size()), known);
    if (!rest.empty()) return absl::StrCat(first, ", ", rest);
  }
  return "";
}

absl::string_view WithoutLeadingZeros(absl::string_view digits) {
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size()));
}

std::string WhatItIs(const Network& network, absl::string_view digits) {
  constexpr size_t kSubscriberDigits = 7;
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
  const Mcc* mcc = FindMcc(network);
  return absl::StrCat("is not known as an emergency number of ",
                      mcc != nullptr ? mcc->name : "MCC " + network.mcc(),
                      ", yet dialling it would make an emergency call");
}

}  // namespace

const std::vector<std::string>& KnownNumbers(const Network& network) {
  static constexpr int kNoCountry = -1;
  static const auto* const kByMcc = [] {
    auto* by_mcc = new std::map<int, std::vector<std::string>>{{kNoCountry, NumbersOf("")}};
    for (const Mcc& mcc : CountryMccs()) by_mcc->emplace(mcc.code, NumbersOf(mcc.regions));
    return by_mcc;
  }();
  const int country = network.country_index();
  return kByMcc->at(kByMcc->contains(country) ? country : kNoCountry);
}

bool IsKnownNumber(const Network& network, absl::string_view digits) {
  return std::ranges::count(KnownNumbers(network), digits) > 0;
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

std::string DescribeUnknownNumber(const Network& network, absl::string_view digits,
                                  const std::vector<std::string>& sent) {
  std::vector<std::string> known = KnownNumbers(network);
  if (const std::string parts = Parts(digits, known); !parts.empty()) {
    return absl::StrCat(digits, " looks like ", parts,
                        " run together, and dialling one of those would not match it; give each "
                        "its own entry");
  }
  std::ranges::stable_partition(
      known, [&](const std::string& number) { return std::ranges::count(sent, number) == 0; });
  const std::string nearest = NearestNumber(digits, known);
  return absl::StrCat(digits, " ", WhatItIs(network, digits), "; ",
                      nearest.empty() ? "remove it unless the regulator lists it"
                                      : absl::StrCat("did you mean ", nearest, "?"));
}

}  // namespace enlist
