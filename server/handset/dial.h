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
  // The home PLMN. With only a country the handset roams only abroad, and with nothing, never.
  std::optional<Network> home = {};
  std::vector<nas::BasicEntry> usim_numbers = {};
  SeveralCategories several_categories = SeveralCategories::kUnknown;
};

struct Call {
  // Empty for an ordinary call. For a circuit-switched one, they name its categories.
  std::vector<std::string> urns = {};
  Decisions decisions = {};
  bool open = false;  // The handset picks one of `urns`, or `may_be_ordinary` is set.
  bool may_be_ordinary = false;
  nas::Categories categories = {};  // Of a circuit-switched call, which carries them all.
};

Call Dial(const Handset& handset, const Subscription& subscription, absl::string_view digits,
          bool circuit_switched = false);

}  // namespace enlist::handset
