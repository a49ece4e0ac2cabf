#include "common/base/text.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"

namespace enlist {
namespace {

// clang-format off
constexpr std::pair<absl::string_view, absl::string_view> kTypedForms[] = {
    // No-break, fixed-width and ideographic spaces.
    {"\u00a0", " "}, {"\u2002", " "}, {"\u2003", " "}, {"\u2007", " "}, {"\u2009", " "},
    {"\u200a", " "}, {"\u202f", " "}, {"\u3000", " "},
    // Soft hyphen, zero-width space, word joiner, byte-order mark.
    {"\u00ad", ""}, {"\u200b", ""}, {"\u2060", ""}, {"\ufeff", ""},
    // Hyphens, dashes and minus signs.
    {"\u2010", "-"}, {"\u2011", "-"}, {"\u2012", "-"}, {"\u2013", "-"}, {"\u2014", "-"},
    {"\u2015", "-"}, {"\u2212", "-"}, {"\uff0d", "-"},
    // Full-width forms.
    {"０", "0"}, {"１", "1"}, {"２", "2"}, {"３", "3"}, {"４", "4"}, {"５", "5"}, {"６", "6"},
    {"７", "7"}, {"８", "8"}, {"９", "9"}, {"＊", "*"}, {"＃", "#"}, {"＋", "+"},
};
// clang-format on

// The first character's code and size. The size is 0 if that is not UTF-8 (RFC 3629 3).
std::pair<uint32_t, size_t> FirstCharacter(absl::string_view text) {
  constexpr uint32_t kLowest[] = {0, 0, 0x80, 0x800, 0x10000};
  const size_t size = std::countl_one(static_cast<uint8_t>(text[0]));
  uint32_t code = text[0] & (0x7f >> size);
  if (size == 0) return {code, 1};
  if (size == 1 || size > 4 || size > text.size()) return {};
  for (const char next : text.substr(1, size - 1)) {
    if ((next & 0xc0) != 0x80) return {};
    code = code << 6 | (next & 0x3f);
  }
  if (code < kLowest[size] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return {};
  return {code, size};
}

}  // namespace

std::string FoldTyped(absl::string_view text) {
  std::string folded = std::ranges::all_of(text, absl::ascii_isascii)
                           ? std::string(text)
                           : absl::StrReplaceAll(text, absl::MakeConstSpan(kTypedForms));
  absl::StripAsciiWhitespace(&folded);
  return folded;
}

std::string Printable(absl::string_view text) {
  std::string printable;
  while (!text.empty()) {
    const auto [code, size] = FirstCharacter(text);
    const bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
    const bool reorders = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    if (size == 0) {
      absl::StrAppend(&printable, "\\x", Hex(text.substr(0, 1)));
    } else if (control || reorders) {
      absl::StrAppend(&printable, "\\u", absl::Hex(code, absl::kZeroPad4));
    } else {
      absl::StrAppend(&printable, text.substr(0, size));
    }
    text.remove_prefix(std::max<size_t>(size, 1));
  }
  return printable;
}

std::string Quote(absl::string_view text) {
  constexpr size_t kMaxOctets = 48;
  size_t end = std::min(text.size(), kMaxOctets);
  while (end > 0 && end < text.size() && (text[end] & 0xc0) == 0x80) --end;  // Whole UTF-8 only.
  return absl::StrCat("\"", Printable(absl::Utf8SafeCHexEscape(text.substr(0, end))),
                      end < text.size() ? "...\"" : "\"");
}

std::string Hex(absl::string_view octets) { return absl::BytesToHexString(octets); }

absl::StatusOr<std::string> ParseHex(absl::string_view text) {
  const std::string folded = absl::AsciiStrToLower(FoldTyped(text));
  std::string octets;
  for (const absl::string_view group :
       absl::StrSplit(folded, absl::ByAnyChar(" \t\r\n:,-"), absl::SkipEmpty())) {
    absl::string_view rest = group;
    while (!rest.empty()) {
      const bool prefixed = absl::ConsumePrefix(&rest, "0x");
      const size_t width = prefixed && rest.size() == 1 ? 1 : 2;  // 0x8 is a whole octet.
      uint32_t octet = 0;
      if (rest.size() < width ||
          std::from_chars(rest.data(), rest.data() + width, octet, 16).ptr != rest.data() + width) {
        return InvalidArgument("offset ", octets.size(), ": ", Quote(group),
                               " is not hex; write two digits an octet");
      }
      octets.push_back(static_cast<char>(octet));
      rest.remove_prefix(width);
    }
  }
  return octets;
}

}  // namespace enlist
