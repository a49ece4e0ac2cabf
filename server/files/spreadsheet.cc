#include "server/files/spreadsheet.h"

#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/text.h"
#include "common/feed/feed.h"
#include "server/api/convert.h"
#include "server/files/cells.h"
#include "server/files/csv.h"

namespace enlist::files {
namespace {

enum Column : uint8_t { kNetworkColumn, kDigitsColumn, kListColumn, kServiceColumn };
constexpr std::array<absl::string_view, 4> kColumns = {"network", "digits", "list", "service"};

// Any other column is for people. These are meant for Enlist, so passing over one would lose
// policy.
bool IsPolicyColumn(absl::string_view heading) {
  constexpr absl::string_view kNames[] = {"mcc",
                                          "mnc",
                                          "nid",
                                          "category",
                                          "categories",
                                          "subservice",
                                          "subservices",
                                          "excluded",
                                          "excludednumbers",
                                          "validity",
                                          "extendedvalidity",
                                          "non3gppnumbers"};
  return std::ranges::count(kNames,
                            absl::StrReplaceAll(heading, {{" ", ""}, {"-", ""}, {"_", ""}})) > 0;
}

bool IsPlainlyForPeople(absl::string_view heading) {
  heading = absl::StripSuffix(heading, "s");
  return heading == "comment" || heading == "note" || heading == "remark" || heading == "source";
}

// As the spreadsheet shows it: A to Z, then AA.
std::string ColumnLetters(size_t index) {
  constexpr size_t kLetters = 26;
  return (index < kLetters ? "" : ColumnLetters(index / kLetters - 1)) +
         static_cast<char>('A' + index % kLetters);
}

std::vector<std::string> HeadingsOf(const CsvRow& row) {
  std::vector<std::string> headings;
  headings.reserve(row.cells.size());
  for (const std::string& cell : row.cells) {
    headings.push_back(absl::AsciiStrToLower(CleanCell(cell)));
  }
  while (!headings.empty() && headings.back().empty()) headings.pop_back();
  return headings;
}

bool LooksLikeNumber(const CsvRow& row) {
  const auto has = [&](const auto& parse) {
    return std::ranges::any_of(
        row.cells, [&](const std::string& cell) { return parse(CleanCell(cell)).ok(); });
  };
  return has(ParseNetworkCell) && has(ParseListCell);
}

struct SheetHeader {
  int line = 0;
  char separator = ',';
  ptrdiff_t known_columns = 1;  // One could be a word of a title.
};

// The first line that has most of the columns, with whichever separator gives that.
SheetHeader FindHeader(absl::string_view text) {
  SheetHeader best;
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(text.substr(0, kMaxStretchOctets), '\n')) {
    ++number;
    for (const char separator : {',', ';', '\t', '|'}) {
      absl::string_view rest = line;
      const std::vector<std::string> headings = HeadingsOf(ConsumeCsvRow(rest, separator));
      const ptrdiff_t known = std::ranges::count_if(
          kColumns, [&](absl::string_view name) { return std::ranges::count(headings, name) > 0; });
      if (known > best.known_columns) best = {number, separator, known};
      if (known == std::ssize(kColumns)) return best;
    }
  }
  return best;
}

class SheetReader {
 public:
  SheetReader(const SheetHeader& header, Draft& draft) : header_(header), draft_(draft) {}

  void Read(absl::string_view text) {
    for (; line_ < header_.line; ++line_) {
      absl::string_view line = text.substr(0, text.find('\n'));
      text.remove_prefix(line.size() + 1);
      PassTitle(ConsumeCsvRow(line, header_.separator));
    }
    bool has_rows = false;
    while (!text.empty() && !draft_.stopped()) {
      absl::string_view rest = text.substr(0, kMaxStretchOctets);
      const size_t offered = rest.size();
      const CsvRow row = ConsumeCsvRow(rest, header_.separator);
      text.remove_prefix(offered - rest.size());
      if (rest.empty() && !text.empty()) {
        return draft_.Stop({line_}, absl::StrCat("this row is over the limit of ",
                                                 kMaxStretchOctets >> 20, " MiB"));
      }
      if (line_ > kMaxSheetLines) {
        return draft_.Stop({line_},
                           absl::StrCat("the sheet has over ", kMaxSheetLines, " lines; split it"));
      }
      RefuseRowsInQuotes(row);
      if (row.broken_quote) {
        draft_.Error(
            At(row.cells.size() - 1),
            "this cell starts with a quote and does not end with one; double any quote inside it");
        if (line_ == header_.line) return;
      } else if (line_ == header_.line) {
        if (!ReadHeader(row)) return;
      } else if (const std::vector<std::string> words = HeadingsOf(row); words == headings_) {
        draft_.Note({line_}, "passed over, as it repeats the header");
      } else if (!words.empty()) {
        ReadNumber(row);
        has_rows = true;
      }
      line_ += row.lines;
    }
    if (!has_rows) draft_.Error({header_.line}, "no number follows the header; add a row for each");
  }

 private:
  bool IsRead(size_t index) const {
    return index < headings_.size() && std::ranges::count(kColumns, headings_[index]) > 0;
  }

  Place At(size_t index) const {
    return {line_, ColumnLetters(index) + (IsRead(index) ? " (" + headings_[index] + ")" : "")};
  }

  void PassTitle(const CsvRow& row) {
    if (HeadingsOf(row).empty()) return;
    if (LooksLikeNumber(row)) {
      draft_.Error({line_}, "this number is above the header; move the header to the top");
    } else {
      draft_.Note({line_}, "passed over, as a title above the header");
    }
  }

  // Two stray quotes, such as ditto marks, make one cell of all the lines between them.
  void RefuseRowsInQuotes(const CsvRow& row) {
    for (size_t index = 0; index < row.cells.size(); ++index) {
      if (IsRead(index) || !absl::StrContains(row.cells[index], '\n')) continue;
      for (absl::string_view rest = row.cells[index]; !rest.empty();) {
        if (!LooksLikeNumber(ConsumeCsvRow(rest, header_.separator))) continue;
        return draft_.Error(At(index),
                            "the quotes of this cell take in a row with a number, which would be "
                            "lost; remove them");
      }
    }
  }

  // As in "ambulance,fire" without quotes, where the second lands in a column for comments.
  void RefuseStrayService(const CsvRow& row, const nas::Categories& categories) {
    for (size_t index = 0; index < std::min(row.cells.size(), headings_.size()); ++index) {
      const bool near = (index == indexes_.at(kServiceColumn) + 1 && categories.any()) ||
                        absl::StartsWith(headings_[index], kColumns[kServiceColumn]);
      if (!near || IsRead(index)) continue;
      const auto more = ParseCategoriesCell(CleanCell(row.cells[index]));
      if (!more.ok() || (*more & ~categories).none()) continue;
      draft_.Error(At(index), Quote(row.cells[index]) +
                                  " is a service, and would be lost here; put all of a number's "
                                  "services in its service cell, or reword this one");
    }
  }

  // Returns whether the rows can be read.
  bool ReadHeader(const CsvRow& row) {
    headings_ = HeadingsOf(row);
    bool usable = true;
    const auto fail = [&](Place place, const auto&... words) {
      draft_.Error(std::move(place), absl::StrCat(words...));
      usable = false;
    };
    for (size_t index = 0; index < headings_.size(); ++index) {
      const std::string& name = headings_[index];
      if (const auto* known = std::ranges::find(kColumns, name); known != kColumns.end()) {
        if (indexes_.emplace(static_cast<Column>(known - kColumns.begin()), index).second) continue;
        fail(At(index), "the header has this column twice; merge the two");
      } else if (IsPolicyColumn(name)) {
        fail(At(index), Quote(name),
             " would be lost; write a network as 262-01 and a service under "
             "service, and use JSON for a policy's other fields");
      } else if (draft_.refuses_unknown_columns && !name.empty() && !IsPlainlyForPeople(name)) {
        fail(At(index), Quote(name),
             " is not a column of a policy, and may change what the rows mean; remove it, or call "
             "it comment, note or source");
      } else {
        draft_.Note(At(index),
                    absl::StrCat("passed over, as ", Quote(name), " is not a column of a policy"));
      }
    }
    for (const absl::string_view name : kColumns) {
      if (std::ranges::count(headings_, name) > 0) continue;
      fail({line_}, "the header has no column ", Quote(name),
           "; it needs network, digits, list and service");
    }
    return usable;
  }

  // A value, or nothing after an error. A row may leave out the empty cells at its end.
  template <typename Parse>
  auto Take(const CsvRow& row, Column column, const Parse& parse) {
    const size_t index = indexes_.at(column);
    const auto parsed = parse(index < row.cells.size() ? CleanCell(row.cells[index]) : "");
    if (!parsed.ok()) draft_.Error(At(index), parsed.status().message());
    return parsed.ok() ? std::optional(*parsed) : std::nullopt;
  }

  void ReadNumber(const CsvRow& row) {
    for (size_t index = 0; index < row.cells.size(); ++index) {
      if (index < headings_.size() && !(draft_.refuses_unknown_columns && headings_[index].empty()))
        continue;
      if (CleanCell(row.cells[index]).empty()) continue;
      return draft_.Error(At(index), Quote(row.cells[index]) +
                                         " is under no heading; put quotes around a cell that has "
                                         "the separator in it, or name the column");
    }
    const auto network = Take(row, kNetworkColumn, ParseNetworkCell);
    const auto digits = Take(row, kDigitsColumn, [&](const std::string& cell) {
      return ParseDigitsCell(cell, network);
    });
    const auto list = Take(row, kListColumn, ParseListCell);
    const auto categories =
        list == ListKind::kBasic ? Take(row, kServiceColumn, ParseCategoriesCell) : std::nullopt;
    const auto sub_services = list == ListKind::kExtended
                                  ? Take(row, kServiceColumn, ParseSubServicesCell)
                                  : std::nullopt;
    if (categories) RefuseStrayService(row, *categories);
    if (sub_services) {
      RefuseStrayService(row, ParseCategoriesCell(*sub_services).value_or(nas::Categories()));
    }
    if (!network || !digits || (!categories && !sub_services)) return;

    const int position = PositionOf(*network);
    v1::Policy& policy = *draft_.request.mutable_policies(position);
    const auto field = [&](const char* name, ptrdiff_t index) {
      return absl::StrCat(PolicyField(position), ".", name, "[", index, "]");
    };
    const auto line_in = [&](const char* name, const auto& entries) {
      const auto found = std::find_if(entries.begin(), entries.end(),
                                      [&](const auto& entry) { return entry.digits() == *digits; });
      return found == entries.end() ? 0 : draft_.PlaceOf(field(name, found - entries.begin())).line;
    };
    if (const int first = line_in("numbers", policy.numbers()) +
                          line_in("extended_numbers", policy.extended_numbers())) {
      return draft_.Error(At(indexes_.at(kDigitsColumn)),
                          absl::StrCat(network->ToString(), " has ", *digits, " on line ", first,
                                       " too; a number is in one list only, once, "
                                       "with all its services in one cell"));
    }
    const char* name = categories ? "numbers" : "extended_numbers";
    const int size = categories ? policy.numbers_size() : policy.extended_numbers_size();
    draft_.MakeRoom(line_, name, size);
    draft_.SetLine(field(name, size), line_);
    if (categories) {
      v1::Number& number = *policy.add_numbers();
      number.set_digits(*digits);
      AddCategories(*categories, *number.mutable_categories());
    } else {
      v1::ExtendedNumber& number = *policy.add_extended_numbers();
      number.set_digits(*digits);
      number.set_sub_services(*sub_services);
    }
  }

  // A network's rows need not be together. Its first one starts its policy.
  int PositionOf(const Network& network) {
    const auto [found, is_new] = positions_.emplace(network, draft_.request.policies_size());
    if (is_new) {
      draft_.MakeRoom(line_, "policies", found->second);
      *draft_.request.add_policies()->mutable_network() = feed::ToProto(network);
      draft_.SetLine(PolicyField(found->second), line_);
    }
    return found->second;
  }

  const SheetHeader header_;
  Draft& draft_;
  int line_ = 1;
  std::vector<std::string> headings_;
  std::map<Column, size_t> indexes_;
  std::map<Network, int> positions_;
};

}  // namespace

bool ReadSpreadsheet(absl::string_view text, Draft& draft) {
  const SheetHeader header = FindHeader(text);
  if (header.line == 0) return false;
  if (text.size() > kMaxSheetOctets) {
    draft.Stop({}, absl::StrCat("the sheet is over the limit of ", kMaxSheetOctets >> 20,
                                " MiB; split it"));
  } else {
    SheetReader(header, draft).Read(text);
  }
  return true;
}

}  // namespace enlist::files
