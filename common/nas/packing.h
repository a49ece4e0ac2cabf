// The two ways in which the lists pack text into octets.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace enlist::nas {

// Digits 0-9 * # a b c, the first in the low half of an octet (TS 24.008 10.5.4.7).
absl::StatusOr<std::string> PackBcd(absl::string_view digits);
absl::StatusOr<std::string> UnpackBcd(absl::string_view octets);

// Packed GSM 7-bit septets (TS 23.038 6.1.2.3.1). Packing takes letters, digits, '-' and '.', which
// have their ASCII codes there. Unpacking takes any septet, and shows those outside ASCII as '?'.
absl::StatusOr<std::string> PackGsm7(absl::string_view text);
std::string UnpackGsm7(absl::string_view octets);

}  // namespace enlist::nas
