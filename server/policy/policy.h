// One network's policy. Policy::Make is the only way to get one, so every Policy is valid.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "common/nas/lists.h"
#include "common/nas/network.h"

namespace enlist {

inline constexpr size_t kMaxDigits = 20;
inline constexpr size_t kMaxExcluded = 64;

enum class ListKind : uint8_t { kBasic, kExtended };
enum class Validity : uint8_t { kUnset, kCountry, kPlmnOnly };

// The contents of a policy. Inside a Policy they are clean and checked; outside, anything.
struct Rules {
  std::vector<nas::BasicEntry> numbers = {};
  std::vector<nas::ExtendedEntry> extended_numbers = {};
  std::vector<std::string> excluded_numbers = {};
  Validity extended_validity = Validity::kUnset;
  std::optional<bool> non_3gpp_permitted = {};

  // The field that has these digits, such as "numbers". Empty if none has.
  absl::string_view FieldOf(absl::string_view digits) const;
  // Takes these digits out of every field.
  void Erase(absl::string_view digits);
  bool operator==(const Rules&) const = default;
};

class Policy {
 public:
  // Cleans what people type. An error names every wrong field.
  static absl::StatusOr<Policy> Make(Network network, Rules typed);

  const Network& network() const { return network_; }
  const Rules& rules() const { return rules_; }
  // No less than the octets that this policy takes in an export.
  size_t ExportOctets() const;
  bool operator==(const Policy&) const = default;

 private:
  Policy(Network network, Rules rules) : network_(network), rules_(std::move(rules)) {}

  Network network_;
  Rules rules_;
};

// What some networks' policies shall become. No policy means: delete it.
using Edits = std::map<Network, std::optional<Policy>>;

inline const Policy* PointerTo(const std::optional<Policy>& policy) {
  return policy ? &*policy : nullptr;
}

// Null, for no policy, has empty rules.
const Rules& RulesOf(const Policy* policy);

absl::StatusOr<std::string> ParseDigits(absl::string_view typed);
absl::StatusOr<std::string> ParseSubServices(absl::string_view typed);

std::string ToCommaList(const std::set<Network>& networks);

// What `network` sends, given its country's policy and its own. Either may be null.
nas::Lists Resolve(const Network& network, const Policy* country, const Policy* own);

}  // namespace enlist
