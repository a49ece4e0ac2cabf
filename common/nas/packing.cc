#include "common/nas/packing.h"

#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "common/base/text.h"

namespace enlist::nas {
namespace {

constexpr absl::string_view kBcdDigits = "0123456789*#abc";
constexpr size_t kBcdFiller = 0x0f;

char SeptetToAscii(char septet) {
  if (septet == 0x00) return '@';
  if (septet == 0x11) return '_';
  const bool as_in_ascii = absl::ascii_isalnum(septet) || septet == '\r' || septet == '\n' ||
                           (septet >= ' ' && septet <= '?' && septet != '$');
  return as_in_ascii ? septet : '?';
}

}  // namespace

absl::StatusOr<std::string> PackBcd(absl::string_view digits) {
  if (digits.empty() || digits.find_first_not_of(kBcdDigits) != absl::string_view::npos) {
    return absl::InvalidArgumentError(absl::StrCat(Quote(digits), " is not a BCD number"));
  }
  std::string octets;
  for (size_t i = 0; i < digits.size(); i += 2) {
    const size_t high = i + 1 < digits.size() ? kBcdDigits.find(digits[i + 1]) : kBcdFiller;
    octets.push_back(static_cast<char>(high << 4 | kBcdDigits.find(digits[i])));
  }
  return octets;
}

absl::StatusOr<std::string> UnpackBcd(absl::string_view octets) {
  if (octets.empty()) return absl::InvalidArgumentError("the number has no digits");
  std::string digits;
  const size_t halves = 2 * octets.size();
  for (size_t i = 0; i < halves; ++i) {
    const size_t half = (static_cast<uint8_t>(octets[i / 2]) >> (i % 2 * 4)) & 0x0f;
    if (half != kBcdFiller) {
      digits.push_back(kBcdDigits[half]);
    } else if (i + 1 < halves) {
      return absl::InvalidArgumentError("the filler F comes before the end of the number");
    }
  }
  return digits;
}

absl::StatusOr<std::string> PackGsm7(absl::string_view text) {
  std::string octets;
  unsigned pending = 0;
  int bits = 0;
  for (const char c : text) {
    if (!absl::ascii_isalnum(c) && c != '-' && c != '.') {
      return absl::InvalidArgumentError(
          absl::StrCat(Quote(text), " has more than letters, digits, hyphens and dots"));
    }
    pending |= static_cast<unsigned>(c) << bits;
    bits += 7;
    if (bits >= 8) {
      octets.push_back(static_cast<char>(pending));
      pending >>= 8;
      bits -= 8;
    }
  }
  if (bits == 1) pending |= '\r' << 1;  // Seven spare zero bits would read as '@'.
  if (bits > 0) octets.push_back(static_cast<char>(pending));
  return octets;
}

std::string UnpackGsm7(absl::string_view octets) {
  std::string text;
  unsigned pending = 0;
  int bits = 0;
  for (const uint8_t octet : octets) {
    pending |= unsigned{octet} << bits;
    for (bits += 8; bits >= 7; bits -= 7, pending >>= 7) {
      text.push_back(SeptetToAscii(static_cast<char>(pending & 0x7f)));
    }
  }
  // Seven spare bits hold a carriage return, or zeros from a sender older than Release 18.
  if (bits == 0 && (text.ends_with('\r') || text.ends_with('@'))) text.pop_back();
  return text;
}

}  // namespace enlist::nas
