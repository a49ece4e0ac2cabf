#include "server/files/sheet_header.h"

#include <array>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/text.h"
#include "server/files/cells.h"
#include "server/files/encoding.h"

namespace enlist::files {
namespace {

// In the order of Column. A sheet needs the first four, but mcc may stand in for network.
constexpr std::array<absl::string_view, 10> kHeadings = {
    "network",           "digits",           "list",  "service", "mcc", "mnc", "nid",
    "extended_validity", "non_3gpp_numbers", "accept"};
constexpr std::array kNeededColumns = {kNetworkColumn, kDigitsColumn, kListColumn, kServiceColumn};

// So that "Non-3GPP numbers" is non_3gpp_numbers, also with a line break for its blank.
std::string Squeezed(absl::string_view heading) {
  return absl::StrReplaceAll(heading, {{" ", ""}, {"\n", ""}, {"-", ""}, {"_", ""}});
}

std::optional<Column> ColumnOf(absl::string_view heading) {
  const auto* found = std::ranges::find(kHeadings, Squeezed(heading), Squeezed);
  if (found == kHeadings.end()) return std::nullopt;
  return static_cast<Column>(found - kHeadings.begin());
}

std::vector<Column> MissingColumns(const std::vector<std::string>& headings) {
  const auto has = [&](Column column) {
    return std::ranges::count(headings, kHeadings[column]) > 0;
  };
  std::vector<Column> missing;
  for (const Column column : kNeededColumns) {
    if (!has(column) && !(column == kNetworkColumn && has(kMccColumn))) missing.push_back(column);
  }
  return missing;
}

// Only what cannot change a row's meaning, as "status", "valid from" or "region" would.
bool IsForPeople(absl::string_view heading) {
  constexpr absl::string_view kNames[] = {"comment",     "note",    "remark",     "source",
                                          "description", "country", "countryname"};
  return std::ranges::count(kNames, absl::StripSuffix(Squeezed(heading), "s")) > 0;
}

// As the spreadsheet shows it: A to Z, then AA.
std::string ColumnLetters(size_t index) {
  constexpr size_t kLetters = 26;
  return (index < kLetters ? "" : ColumnLetters(index / kLetters - 1)) +
         static_cast<char>('A' + index % kLetters);
}

}  // namespace

SheetHeader FindHeader(absl::string_view text) {
  text = text.substr(0, kMaxStretchOctets);
  SheetHeader best;
  size_t fewest = kNeededColumns.size() - 1;  // One column could be a word of a title.
  int number = 0;
  // A heading may have line breaks, but a title's stray quote must not hide the header. So a line
  // inside a row is tried too, by itself.
  std::pair<char, int> next_rows[] = {{',', 1}, {';', 1}, {'\t', 1}, {'|', 1}};
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    for (auto& [separator, next_row] : next_rows) {
      absl::string_view rest = number == next_row ? text.substr(line.data() - text.data()) : line;
      const CsvRow row = ConsumeCsvRow(rest, separator);
      if (number == next_row) next_row += row.lines;
      const size_t missing = MissingColumns(HeadingsOf(row)).size();
      if (missing < fewest) best = {number, separator};
      if (missing == 0) return best;
      fewest = std::min(fewest, missing);
    }
  }
  return best;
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

bool Columns::Read(const CsvRow& row, int line, SheetKind kind, Draft& draft) {
  headings_ = HeadingsOf(row);
  const bool is_table = kind == SheetKind::kTable;
  if (!is_table && std::ranges::count(headings_, "urns") > 0 &&
      std::ranges::count(headings_, "service") == 0) {
    draft.Error({line},
                "this is a table of what networks send, and not their policies; export with "
                "--format=sheet");
    return false;
  }
  const std::vector<Column> missing = MissingColumns(headings_);
  bool usable = true;
  const auto fail = [&](Place place, const auto&... words) {
    draft.Error(std::move(place), words...);
    usable = false;
  };
  for (size_t index = 0; index < headings_.size(); ++index) {
    const std::string& name = headings_[index];
    std::optional<Column> column = ColumnOf(name);
    if (is_table && name == "categories") column = kServiceColumn;
    if (is_table && name == "urns") column = kUrnsColumn;
    is_read_.push_back(column.has_value());
    if (column) {
      if (indexes_.emplace(*column, index).second) continue;
      fail(At(line, index), "the header has this column twice; merge the two");
    } else if (const absl::Status utf8 = CheckUtf8(name); !utf8.ok()) {
      fail(At(line, index), utf8.message());
    } else if (!name.empty() && !IsForPeople(name)) {
      fail(At(line, index), Quote(name), " is not a column of a policy",
           missing.empty()
               ? ", and may change what the rows mean; make the other columns say what is to be "
                 "sent and remove this one, or call it comment if it is only for people"
               : absl::StrCat("; did you mean ", kHeadings[missing.front()], "?"));
    }
  }
  if (Has(kUrnsColumn)) indexes_.emplace(kServiceColumn, IndexOf(kUrnsColumn));
  for (const Column column : missing) {
    if (is_table && Has(column)) continue;
    fail({line}, "the header has no column ", Quote(kHeadings[column]),
         "; it needs network, digits, list and service");
  }
  for (const Column part : {kMccColumn, kMncColumn, kNidColumn}) {
    if (!Has(part) || !Has(kNetworkColumn)) continue;
    fail(At(line, IndexOf(part)), Quote(kHeadings[part]),
         " would be lost; have one column network, as 262-01, or else the columns mcc and mnc");
  }
  // With an MNC under another heading, each row would be for the whole country.
  if (Has(kMccColumn) && !Has(kMncColumn) && !Has(kNetworkColumn)) {
    fail({line}, "the header has mcc and no column mnc; add it, and leave it empty for a country");
  }
  return usable;
}

bool Columns::IsRead(size_t index) const { return index < is_read_.size() && is_read_[index]; }

Place Columns::At(int line, size_t index) const {
  return {line, ColumnLetters(index) + (IsRead(index) ? " (" + headings_[index] + ")" : "")};
}

std::string Columns::Cell(const CsvRow& row, Column column) const {
  return Has(column) && IndexOf(column) < row.cells.size() ? CleanCell(row.cells[IndexOf(column)])
                                                           : "";
}

}  // namespace enlist::files
