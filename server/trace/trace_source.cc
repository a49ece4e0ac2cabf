// Octets as source code has them, in C, Go, Python, Java or Rust: arrays, and strings with escapes.

#include <charconv>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/text.h"
#include "server/trace/trace_text.h"

namespace enlist::trace {
namespace {

constexpr size_t kNowhere = absl::string_view::npos;

struct Scanned {
  std::string code;                        // The text, with blanks in place of its comments.
  std::vector<absl::string_view> strings;  // Between their quotes, pointing into the text.
};

// The end of the string that opens at `open`, or of its line if nothing closes it.
size_t EndOfString(absl::string_view text, size_t open) {
  size_t i = open + 1;
  while (i < text.size() && text[i] != text[open] && text[i] != '\n') i += text[i] == '\\' ? 2 : 1;
  return std::min(i, text.size());
}

Scanned Scan(absl::string_view text) {
  Scanned scanned{std::string(text), {}};
  for (size_t i = 0; i < text.size(); ++i) {
    const absl::string_view two = text.substr(i, 2);
    const bool in_word = i > 0 && absl::ascii_isalnum(text[i - 1]) && text[i - 1] != 'b';
    if (text[i] == '"' || (text[i] == '\'' && !in_word)) {
      const size_t end = EndOfString(text, i);
      if (end < text.size() && text[end] != '\n')
        scanned.strings.push_back(text.substr(i + 1, end - i - 1));
      i = end;
    } else if (two == "/*" || two == "//" || text[i] == '#') {
      const size_t close = two == "/*" ? text.find("*/", i + 2) : text.find('\n', i);
      const size_t end = close == kNowhere ? text.size() : close + (two == "/*" ? 2 : 0);
      for (; i < end; ++i) scanned.code[i] = text[i] == '\n' ? '\n' : ' ';
      --i;
    }
  }
  return scanned;
}

// Takes up to `most` digits from the front of `text`.
std::optional<int> ConsumeNumber(absl::string_view& text, int radix, size_t most = kNowhere) {
  int value = 0;
  const absl::string_view head = text.substr(0, most);
  const auto [end, error] = std::from_chars(head.begin(), head.end(), value, radix);
  if (error != std::errc() || head[0] == '-' || value > 0xff) return std::nullopt;
  text.remove_prefix(end - head.begin());
  return value;
}

// 0x7e, 126, or Java's -47.
std::optional<char> ParseElement(absl::string_view word) {
  word = absl::StripSuffix(absl::StripSuffix(word, "u8"), "u");
  const bool negative = absl::ConsumePrefix(&word, "-");
  const bool hex = absl::ConsumePrefix(&word, "0x");
  if (!hex && word.size() > 1 && word[0] == '0') return std::nullopt;  // It is hex without 0x.
  const std::optional<int> value = ConsumeNumber(word, hex ? 16 : 10);
  if (!value || !word.empty()) return std::nullopt;
  return static_cast<char>(negative ? -*value : *value);
}

// Adds what lies between two brackets, if it is an array of octets.
void AddArray(absl::string_view inside, int line, Reading& reading) {
  const std::string clean = absl::StrReplaceAll(absl::AsciiStrToLower(inside), {{"(byte)", ""}});
  const std::vector<absl::string_view> words =
      absl::StrSplit(clean, absl::ByAnyChar(", \t\n\\"), absl::SkipEmpty());
  if (words.size() < 2) return;  // An array's size, or a log's process id.
  std::string octets;
  for (const absl::string_view word : words) {
    const std::optional<char> octet = ParseElement(word);
    if (octet) {
      octets += *octet;
      continue;
    }
    if (!octets.empty() && absl::StartsWith(words[0], "0x") && reading.error.empty()) {
      reading.error =
          absl::StrCat("the array at line ", line, " has ", Quote(word), ", which is not an octet");
    }
    return;
  }
  reading.pieces.push_back({std::move(octets), line});
}

Reading ReadArrays(absl::string_view code) {
  Reading reading{"in an array"};
  LineCounter lines(code);
  size_t open = kNowhere;
  for (size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '{' || code[i] == '[') open = i;
    if ((code[i] != '}' && code[i] != ']') || open == kNowhere) continue;
    AddArray(code.substr(open + 1, i - open - 1), lines.At(open), reading);
    open = kNowhere;
  }
  return reading;
}

// As in Python and Go, \x takes two digits and no more. False at an escape that is not one.
bool Unescape(absl::string_view& text, std::string& octets) {
  constexpr absl::string_view kLetters = "abfnrtv\\'\"?";
  constexpr absl::string_view kMeanings = "\a\b\f\n\r\t\v\\'\"?";
  while (!text.empty()) {
    absl::string_view rest = text.substr(1);
    std::optional<int> octet;
    if (text[0] != '\\') {
      octet = text[0];
    } else if (absl::ConsumePrefix(&rest, "\n")) {
      text = rest;
      continue;
    } else if (absl::ConsumePrefix(&rest, "x")) {
      octet = ConsumeNumber(rest, 16, 2);
    } else if (const size_t at = kLetters.find(rest.substr(0, 1));
               !rest.empty() && at != kNowhere) {
      octet = kMeanings[at];
      rest.remove_prefix(1);
    } else {
      octet = ConsumeNumber(rest, 8, 3);
    }
    if (!octet) return false;
    octets += static_cast<char>(*octet);
    text = rest;
  }
  return true;
}

bool HasOctetEscape(absl::string_view text) {
  return absl::StrContains(text, "\\x") || absl::StrContains(text, "\\0");
}

Reading ReadStrings(absl::string_view text, const Scanned& scanned) {
  // Literals that follow each other, with at most a + or a prefix between them, are one string.
  std::vector<std::vector<absl::string_view>> strings;
  size_t last_end = kNowhere;
  for (const absl::string_view literal : scanned.strings) {
    const size_t open = literal.data() - text.data() - 1;
    if (last_end == kNowhere || scanned.code.find_first_not_of(" \t\n\\+b", last_end) != open) {
      strings.emplace_back();
    }
    strings.back().push_back(literal);
    last_end = open + literal.size() + 2;
  }

  Reading reading{"in a string with escapes"};
  LineCounter lines(text);
  for (const std::vector<absl::string_view>& literals : strings) {
    if (std::ranges::none_of(literals, HasOctetEscape)) continue;
    Piece& piece =
        reading.pieces.emplace_back(Piece{"", lines.At(literals[0].data() - text.data())});
    for (absl::string_view literal : literals) {
      if (Unescape(literal, piece.octets)) continue;
      reading.error = absl::StrCat("line ", lines.At(literal.data() - text.data()), ": ",
                                   Quote(literal.substr(0, 4)), " is not an escape");
      return reading;
    }
  }
  return reading;
}

}  // namespace

std::vector<Reading> ReadSource(absl::string_view text) {
  const Scanned scanned = Scan(text);
  std::vector<Reading> readings = {ReadArrays(scanned.code), ReadStrings(text, scanned)};
  std::erase_if(readings, [](const Reading& r) { return r.pieces.empty() && r.error.empty(); });
  if (!readings.empty()) return readings;

  // The inside of an array or a string, copied without its brackets or quotes.
  const bool escaped = absl::StrContains(scanned.code, "\\x");
  if (!escaped && scanned.code == text) return {};
  const absl::StatusOr<std::string> octets =
      ParseHex(absl::StrReplaceAll(scanned.code, {{"\\x", " 0x"}, {"\\\n", "\n"}}));
  if (!octets.ok() || octets->empty()) return {};
  return {{escaped ? "in a string with escapes" : "in hex with comments", {{*octets}}}};
}

}  // namespace enlist::trace
