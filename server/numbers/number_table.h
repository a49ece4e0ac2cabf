// The table of each country's emergency numbers and their services: emergency_numbers.txt.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/policy/service.h"

namespace enlist {

// What the table can say of a number in place of sub-services.
inline constexpr char kAllServices[] = "all", kTextOnly[] = "text", kOtherService[] = "other";

// Whether a handset reaches an emergency service with a number today, and if not, why.
enum class NumberUse : uint8_t { kEmergency, kRetired, kFixedLinesOnly, kNoEmergency };

struct KnownNumber {
  std::string digits;
  Service service = {};  // Empty where the table has no opinion.
  NumberUse use = NumberUse::kEmergency;

  bool Has(absl::string_view name) const { return std::ranges::count(service, name) > 0; }
};

using NumberTable = std::map<std::string, std::vector<KnownNumber>>;  // By ISO 3166 region.

// An error names the line.
absl::StatusOr<NumberTable> ParseNumberTable(absl::string_view text);

// The texts of emergency_numbers.txt and library_numbers.txt. The build writes the definitions.
const char* NumberTableText();
const char* LibraryNumbersText();

}  // namespace enlist
