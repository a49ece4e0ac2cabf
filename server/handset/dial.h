// From dialled digits to a URN (TS 24.229 2.2.6.1A of annexes B, L, R and U).
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/handset/handset.h"

namespace enlist::handset {

// What the operator's policy in the handset does with a number that has several categories.
enum class SeveralCategories : uint8_t { kUnknown, kAnyOne, kPlainSos };

struct Subscription {
  std::optional<Network> home_country = {};  // Without one, the handset is never roaming.
  std::vector<nas::BasicEntry> usim_numbers = {};
  SeveralCategories several_categories = SeveralCategories::kUnknown;
};

struct Call {
  // Empty for an ordinary call. With more than one, the result is open: any of them may be used.
  std::vector<std::string> urns;
  Decisions decisions;
};

Call Dial(const Handset& handset, const Subscription& subscription, absl::string_view digits,
          bool circuit_switched = false);

}  // namespace enlist::handset
