#include "server/files/spreadsheet.h"

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/files/category_words.h"
#include "server/files/cells.h"
#include "server/files/csv.h"
#include "server/files/encoding.h"
#include "server/files/sheet_header.h"
#include "server/files/sheet_policies.h"
#include "server/review/findings.h"

namespace enlist::files {
namespace {

bool LooksLikeNumber(const CsvRow& row) {
  const auto has = [&](const auto& parse) {
    return std::ranges::any_of(
        row.cells, [&](const std::string& cell) { return parse(CleanCell(cell)).ok(); });
  };
  return has(ParseNetworkCell) && has(ParseListCell);
}

class SheetReader {
 public:
  SheetReader(const SheetHeader& header, SheetKind kind, Draft& draft)
      : header_(header), kind_(kind), draft_(draft) {}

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
        return draft_.Stop({line_}, "this row is over the limit of ", kMaxStretchOctets >> 20,
                           " MiB");
      }
      if (line_ > kMaxSheetLines) {
        return draft_.Stop({line_}, "the sheet has over ", kMaxSheetLines, " lines; split it");
      }
      RefuseRowsInQuotes(row);
      if (row.broken_quote) {
        draft_.Error(
            At(row.cells.size() - 1),
            "this cell starts with a quote and does not end with one; double any quote inside it");
        if (line_ == header_.line) return;
      } else if (line_ == header_.line) {
        if (!columns_.Read(row, line_, kind_, draft_)) return;
        // A table with this column shows the setting even where its cells are empty.
        if (columns_.Has(kNon3gppColumn)) draft_.SetLine("non_3gpp_numbers", line_);
      } else if (const std::vector<std::string> words = HeadingsOf(row);
                 words == columns_.headings()) {
        draft_.Note({line_}, "passed over, as it repeats the header");
      } else if (!words.empty()) {
        ReadRow(row);
        has_rows = true;
      }
      line_ += row.lines;
    }
    policies_.CompareMccs();
    if (!has_rows) draft_.Error({header_.line}, "no number follows the header; add a row for each");
  }

 private:
  Place At(size_t index) const { return columns_.At(line_, index); }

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
      if (columns_.IsRead(index) || !absl::StrContains(row.cells[index], '\n')) continue;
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
    const size_t index = columns_.IndexOf(kServiceColumn) + 1;
    if (categories.none() || index >= row.cells.size() || columns_.IsRead(index)) return;
    const std::string cell = CleanCell(row.cells[index]);
    if ((ParseCategoryWords(cell).value_or(categories) & ~categories).none()) return;
    if (!ParseCategoryWords(cell, Wording::kStandard).ok()) {
      return draft_.Note(At(index), Quote(cell),
                         " is passed over; if it is a service, put it in the service cell");
    }
    draft_.Error(At(index), Quote(cell),
                 " is a service, and would be lost here; put all of a number's "
                 "services in its service cell, or reword this one");
  }

  // A value, or nothing after an error.
  template <typename Parse>
  auto Take(const CsvRow& row, Column column, const Parse& parse) {
    const auto parsed = parse(columns_.Cell(row, column));
    if (!parsed.ok()) draft_.Error(At(columns_.IndexOf(column)), parsed.status().message());
    return parsed.ok() ? std::optional(*parsed) : std::nullopt;
  }

  std::optional<Network> TakeNetwork(const CsvRow& row) {
    if (columns_.Has(kNetworkColumn)) return Take(row, kNetworkColumn, ParseNetworkCell);
    return Take(row, kMccColumn, [&](const std::string& mcc) {
      return ParseNetworkCells(mcc, columns_.Cell(row, kMncColumn), columns_.Cell(row, kNidColumn));
    });
  }

  std::optional<int> TakeSetting(const CsvRow& row, Column column,
                                 const google::protobuf::EnumDescriptor& type) {
    return Take(row, column, [&](const std::string& cell) { return ParseSettingCell(cell, type); });
  }

  // For a cell that must be empty.
  std::optional<std::string> TakeNothing(const CsvRow& row, Column column, const char* why) {
    return Take(row, column, [&](const std::string& cell) -> absl::StatusOr<std::string> {
      if (cell.empty()) return cell;
      return InvalidArgument(Quote(cell), " would be lost, as ", why);
    });
  }

  std::optional<RowKind> TakeList(const CsvRow& row) {
    return Take(row, kListColumn, [&](const std::string& cell) -> absl::StatusOr<RowKind> {
      if (kind_ == SheetKind::kPolicies) return ParseListCell(cell);
      if (absl::EqualsIgnoreCase(cell, "none")) return RowKind::kEmpty;
      const RowKind list = ParseListCell(cell).value_or(RowKind::kExcluded);
      if (list != RowKind::kExcluded) return list;
      return absl::InvalidArgumentError(
          Quote(cell) + " is not a list that is sent; write basic, extended or none");
    });
  }

  // A table may give a service twice, and then both must agree.
  template <typename Parse>
  auto TakeService(const CsvRow& row, RowKind list, const Parse& parse) {
    const std::string urns = columns_.Cell(row, kUrnsColumn);
    if (urns.empty()) return Take(row, kServiceColumn, parse);
    // Several categories also reach plain sos.
    const auto parse_urns = [&](const std::string& cell) {
      return parse(std::string(absl::StripSuffix(cell, " urn:service:sos")));
    };
    auto service = Take(row, kUrnsColumn, parse_urns);
    // The categories of an extended number are empty.
    if (list == RowKind::kExtended && columns_.Cell(row, kServiceColumn).empty()) return service;
    if (const auto other = Take(row, kServiceColumn, parse_urns);
        service && other && other != service)
      draft_.Error(At(columns_.IndexOf(kUrnsColumn)),
                   Quote(urns) + " disagrees with the row's service");
    return service;
  }

  void TakeAccepted(const CsvRow& row) {
    const std::string cell = columns_.Cell(row, kAcceptColumn);
    for (const absl::string_view id :
         absl::StrSplit(cell, absl::ByAnyChar(" \t\n"), absl::SkipEmpty())) {
      if (const absl::Status status = FindingId::Parse(id).status(); !status.ok())
        return draft_.Error(At(columns_.IndexOf(kAcceptColumn)), status.message());
      draft_.MakeRoom(line_, "accept", draft_.request.accept_size());
      draft_.request.add_accept(std::string(id));
    }
  }

  void ReadRow(const CsvRow& row) {
    if (row.cells.size() == 1 && row.cells[0].find_first_of(",;\t") != std::string::npos) {
      return draft_.Error({line_}, "this row is one cell; separate its cells with ",
                          Quote({&header_.separator, 1}), ", as the header does");
    }
    for (size_t index = 0; index < row.cells.size(); ++index) {
      if (const absl::Status utf8 = CheckUtf8(row.cells[index]);
          !utf8.ok() && columns_.IsRead(index))
        return draft_.Error(At(index), utf8.message());
      if (index < columns_.headings().size() && !columns_.headings()[index].empty()) continue;
      if (CleanCell(row.cells[index]).empty()) continue;
      return draft_.Error(At(index), Quote(row.cells[index]),
                          " is under no heading; put quotes around a cell that has "
                          "the separator in it, or name the column");
    }
    const auto network = TakeNetwork(row);
    const auto list = TakeList(row);
    const auto digits =
        list == RowKind::kEmpty
            ? TakeNothing(row, kDigitsColumn, "a row whose list is empty has no number")
            : Take(row, kDigitsColumn,
                   [&](const std::string& cell) { return ParseDigitsCell(cell, network); });
    std::optional categories = nas::Categories();
    std::optional<std::string> sub_services = "";
    if (list == RowKind::kBasic) {
      categories = TakeService(row, *list, ParseCategoriesCell);
      if (categories) RefuseStrayService(row, *categories);
    } else if (list == RowKind::kExtended) {
      sub_services = TakeService(row, *list, ParseSubServicesCell);
      if (sub_services)
        RefuseStrayService(
            row, ParseCategoryWords(*sub_services, Wording::kStandard).value_or(nas::Categories()));
    } else if (list) {
      sub_services =
          TakeNothing(row, kServiceColumn, "only a basic or an extended number has a service");
    }
    const auto validity = TakeSetting(row, kValidityColumn, *v1::ExtendedValidity_descriptor());
    const auto non_3gpp = TakeSetting(row, kNon3gppColumn, *v1::Non3gppNumbers_descriptor());
    TakeAccepted(row);
    if (!network || !list || !digits || !categories || !sub_services || !validity || !non_3gpp)
      return;

    const Column first = columns_.Has(kMccColumn) ? kMccColumn : kNetworkColumn;
    const std::string mcc = FoldTyped(columns_.Cell(row, first)).substr(0, 3);
    policies_.Add(
        {line_, *network, mcc, *list, *digits, *categories, *sub_services, *validity, *non_3gpp});
  }

  const SheetHeader header_;
  const SheetKind kind_;
  Draft& draft_;
  int line_ = 1;
  Columns columns_;
  SheetPolicies policies_{columns_, draft_};
};

}  // namespace

bool ReadSpreadsheet(absl::string_view text, Draft& draft, SheetKind kind) {
  const SheetHeader header = FindHeader(text);
  if (header.line == 0) return false;
  if (text.size() > kMaxSheetOctets) {
    draft.Stop({}, "the sheet is over the limit of ", kMaxSheetOctets >> 20, " MiB; split it");
  } else {
    SheetReader(header, kind, draft).Read(text);
  }
  return true;
}

}  // namespace enlist::files
