// Hex dumps: rows of an offset, groups of hex digits, and perhaps the same octets as text.
//
// The text column can look like hex, so a row's groups end where their spacing does. Each offset
// must then follow from the row before, which catches a row that is missing or was misread.

#include <algorithm>
#include <charconv>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/trace/trace.h"
#include "server/trace/trace_text.h"

namespace enlist::trace {
namespace {

using Words = absl::Span<const absl::string_view>;  // Of one line, pointing into it.

struct Row {
  int line;
  absl::string_view offset;
  std::vector<std::string> groups = {};  // None in the last row of hexdump and od.
  bool after_repeats = false;            // A * stands for more rows like the one before.
};
using Dump = std::vector<Row>;

absl::Status LineError(int line, absl::string_view reason) {
  return absl::InvalidArgumentError(absl::StrCat("line ", line, ": ", reason));
}

size_t Gap(absl::string_view left, absl::string_view right) {
  return right.data() - left.data() - left.size();
}

bool IsGroup(absl::string_view word) { return IsHexWord(absl::StripPrefix(word, "0x")); }

// The digits of a word such as 0010, 00000010: or 0x0010:. Empty for any other word.
absl::string_view OffsetDigits(absl::string_view word) {
  const bool address = absl::ConsumePrefix(&word, "0x");
  word = absl::StripSuffix(word, ":");
  const bool fits = word.size() >= 4 && (word.size() <= (address ? 16 : 8) || word.size() == 16);
  return fits && std::ranges::all_of(word, absl::ascii_isxdigit) ? word : "";
}

// A damaged last row has no row after it to give it away.
bool IsNearlyOffset(absl::string_view word) {
  word = absl::StripSuffix(absl::StripPrefix(word, "0x"), ":");
  return word.size() >= 3 && (word[0] == '0' || word.substr(1, 2) == "00") &&
         std::ranges::all_of(word, absl::ascii_isalnum) &&
         std::ranges::count_if(word, absl::ascii_isxdigit) + 2 >= std::ssize(word);
}

// Where the offset is among a line's words, after any prefix of a log. `last` is the row before.
std::optional<size_t> FindOffset(Words words, const Row* last) {
  for (size_t i = 0; i < words.size(); ++i) {
    const absl::string_view digits = OffsetDigits(words[i]);
    if (digits.empty()) continue;
    const bool marked = words[i].back() == ':';
    if (i > 0 && IsHexWord(words[i - 1]) && !marked) continue;  // It is amid plain hex.
    const bool continues = last != nullptr && digits.size() == last->offset.size() &&
                           (digits[0] == '0' || digits[0] == last->offset[0] || i == 0 || marked);
    if (i + 1 == words.size())
      return continues && digits[0] == '0' ? std::optional(i) : std::nullopt;
    // Plain hex in groups can start with a 0 as well, as a list's value does.
    const bool round = digits.back() == '0' && words[i + 1].size() == 2;
    const bool starts = words[i][0] == '0' && (marked || round || absl::StartsWith(digits, "00"));
    if ((starts || continues) && IsGroup(words[i + 1])) return i;
  }
  return std::nullopt;
}

// How many of these words are spaced as the groups of one row.
size_t CountGroups(Words words) {
  constexpr size_t kWidestGap = 4;
  const size_t width = words[0].size();
  const bool even =
      words.size() > 1 && words[1].size() == width && Gap(words[0], words[1]) <= kWidestGap;
  const size_t usual = even ? Gap(words[0], words[1]) : 1;
  size_t count = 1;
  for (; count < words.size() && words[count - 1].size() == width; ++count) {
    const absl::string_view word = words[count];
    if (!IsGroup(word) || word.size() > width) break;
    const size_t gap = Gap(words[count - 1], word);
    const bool half_way = count * width == 16 && word.size() == width && gap == usual + 1;
    const bool set_right = gap + word.size() == usual + width;  // As xxd -e ends.
    if (gap > usual && !half_way && !set_right) break;
  }
  return count;
}

// The words as one, without the bars or angles around a text column.
std::string TextColumn(Words words) {
  std::string text;
  for (const absl::string_view word : words) absl::StrAppend(&text, word);
  const bool framed = text.size() >= 2 && ((text.starts_with('|') && text.ends_with('|')) ||
                                           (text.starts_with('>') && text.ends_with('<')));
  return framed ? text.substr(1, text.size() - 2) : text;
}

std::string AsText(const std::vector<std::string>& groups) {
  std::string text;
  for (const std::string& group : groups) {
    for (const char c : group) {
      if (c != ' ') text += absl::ascii_isgraph(c) ? c : '.';
    }
  }
  return text;
}

// `has_text`: an earlier row had a text column. This row may set it.
absl::Status ReadGroups(Words words, bool& has_text, Row& row) {
  for (const absl::string_view word : words.first(CountGroups(words))) {
    row.groups.push_back(*ParseHex(word));
  }
  // Where a paste has lost its spacing, a text such as "ab" has been taken for one more group.
  if (row.groups.size() > 1) {
    const std::vector<std::string> fewer(row.groups.begin(), row.groups.end() - 1);
    const bool set_off = Gap(words[fewer.size() - 1], words[fewer.size()]) > 1;
    if ((has_text || set_off) && TextColumn(words.subspan(fewer.size())) == AsText(fewer)) {
      row.groups = fewer;
    }
  }
  const Words rest = words.subspan(row.groups.size());
  if (rest.empty()) return absl::OkStatus();
  has_text = true;

  // Tools differ in what they show for an octet outside ASCII, and people edit only the hex.
  const std::string text = TextColumn(rest);
  const auto characters = std::ranges::count_if(text, [](char c) { return (c & 0xc0) != 0x80; });
  size_t octets = 0;
  for (const std::string& group : row.groups) octets += group.size();
  const bool set_off = Gap(words[row.groups.size() - 1], rest[0]) > 1;
  if (text == AsText(row.groups) || (set_off && std::cmp_less_equal(characters, octets))) {
    return absl::OkStatus();
  }
  return LineError(row.line,
                   absl::StrCat(Quote(rest[0]), " is neither hex nor the row's text column"));
}

absl::StatusOr<std::vector<Dump>> FindDumps(const Lines& lines) {
  std::vector<Dump> dumps;
  bool open = false;   // Whether the last dump can go on.
  size_t last_at = 0;  // Where its last row has the offset.
  bool has_text = false;
  bool repeats = false;
  for (int number = 0; const std::string& line : lines) {
    ++number;
    const std::vector<absl::string_view> words =
        absl::StrSplit(line, absl::ByAnyChar(" \t"), absl::SkipEmpty());
    const std::optional<size_t> at = FindOffset(words, open ? &dumps.back().back() : nullptr);
    if (!at) {
      repeats |= open && !words.empty() && words.back() == "*";
      if (open && words.size() > last_at + 1 && IsNearlyOffset(words[last_at])) {
        return LineError(number,
                         absl::StrCat(Quote(absl::StrCat(words[last_at], " ", words[last_at + 1])),
                                      " is not an offset and hex"));
      }
      continue;
    }
    last_at = *at;
    Row row{number, OffsetDigits(words[*at])};
    const Words rest = Words(words).subspan(*at + 1);
    if (!rest.empty()) RETURN_IF_ERROR(ReadGroups(rest, has_text, row));
    const bool at_zero = row.offset.find_first_not_of('0') == absl::string_view::npos;
    if (!open || (at_zero && !rest.empty())) {
      if (repeats) break;
      dumps.emplace_back();
    }
    row.after_repeats = std::exchange(repeats, false);
    open = !rest.empty();
    dumps.back().push_back(std::move(row));
  }
  if (!repeats) return dumps;
  return LineError(dumps.back().back().line, "a * follows, and no offset says how far it repeats");
}

// `room` is how many octets a * may still stand for.
absl::StatusOr<std::string> Join(const Dump& dump, int radix, bool little_endian, size_t& room) {
  std::string octets;
  std::string last_row;
  uint64_t start = 0;
  for (const Row& row : dump) {
    uint64_t offset = 0;
    const auto [end, error] = std::from_chars(row.offset.begin(), row.offset.end(), offset, radix);
    if (&row == &dump.front()) start = offset;
    const uint64_t wanted = offset - start;
    const bool valid = error == std::errc() && end == row.offset.end() && offset >= start;
    if (valid && row.after_repeats && wanted > octets.size()) {
      if (wanted - octets.size() > room) {
        return LineError(row.line,
                         absl::StrCat("the * rows stand for over ", kMaxMessageOctets, " octets"));
      }
      room -= wanted - octets.size();
      while (octets.size() < wanted) octets += last_row;
    }
    // hexdump and od fill their last word with zeros.
    const size_t word = dump.front().groups.front().size();
    if (valid && row.groups.empty() && wanted < octets.size() && octets.size() - wanted < word &&
        (!little_endian || octets.find_first_not_of('\0', wanted) == std::string::npos)) {
      octets.resize(wanted);
    }
    if (!valid || wanted != octets.size()) {
      return LineError(
          row.line,
          absl::StrCat("the offset ", Quote(row.offset), " does not follow from the ",
                       octets.size(), " octets before it; a row is missing, cut, or not in hex"));
    }
    last_row.clear();
    for (std::string group : row.groups) {
      if (little_endian) std::ranges::reverse(group);
      last_row += group;
    }
    octets += last_row;
  }
  return octets;
}

Reading JoinAll(const std::vector<Dump>& dumps, bool little_endian, Reading reading) {
  size_t room = kMaxMessageOctets;
  for (const Dump& dump : dumps) {
    absl::StatusOr<std::string> octets = Join(dump, 16, little_endian, room);
    for (const int radix : {8, 10}) {  // od counts in octal unless it is told otherwise.
      if (octets.ok()) break;
      if (auto other = Join(dump, radix, little_endian, room); other.ok())
        octets = std::move(other);
    }
    if (!octets.ok()) return {reading.form, {}, std::string(octets.status().message())};
    reading.pieces.push_back({*std::move(octets), dump.front().line});
  }
  return reading;
}

}  // namespace

std::vector<Reading> ReadDump(const Lines& lines) {
  constexpr char kForm[] = "in a hex dump";
  const absl::StatusOr<std::vector<Dump>> dumps = FindDumps(lines);
  if (!dumps.ok()) return {{kForm, {}, std::string(dumps.status().message())}};
  if (dumps->empty()) return {};
  std::vector<Reading> readings = {JoinAll(*dumps, false, {kForm})};
  // Plain hexdump, od -x and xxd -e print words, which swaps the octets on most machines.
  if (dumps->front().front().groups.front().size() > 1) {
    readings.push_back(
        JoinAll(*dumps, true,
                {.form = "in a hex dump of little-endian words", .needs = Understood::kWrapped}));
  }
  return readings;
}

}  // namespace enlist::trace
