#include "server/files/csv.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"

namespace enlist::files {
namespace {

absl::string_view ConsumeUntil(absl::string_view& text, std::initializer_list<char> ends) {
  const absl::string_view front = text.substr(0, text.find_first_of({ends.begin(), ends.size()}));
  text.remove_prefix(front.size());
  return front;
}

// For `text` just past an opening quote. Nothing, and `text` as it was, unless a closing quote ends
// the cell.
std::optional<std::string> ConsumeQuoted(absl::string_view& text, char separator) {
  absl::string_view rest = text;
  std::string cell;
  while (true) {
    absl::StrAppend(&cell, ConsumeUntil(rest, {'"'}));
    if (!absl::ConsumePrefix(&rest, "\"")) return std::nullopt;
    if (!absl::ConsumePrefix(&rest, "\"")) break;
    cell += '"';
  }
  if (!absl::StripAsciiWhitespace(ConsumeUntil(rest, {separator, '\n'})).empty())
    return std::nullopt;
  text = rest;
  return cell;
}

}  // namespace

CsvRow ConsumeCsvRow(absl::string_view& text, char separator) {
  CsvRow row;
  do {
    while (absl::ConsumePrefix(&text, " ")) continue;
    if (!absl::ConsumePrefix(&text, "\"")) {
      row.cells.emplace_back(ConsumeUntil(text, {separator, '\n'}));
    } else if (std::optional<std::string> cell = ConsumeQuoted(text, separator)) {
      row.lines += static_cast<int>(std::ranges::count(*cell, '\n'));
      row.cells.push_back(*std::move(cell));
    } else {
      row.cells.emplace_back(ConsumeUntil(text, {'\n'}));
      row.broken_quote = true;
    }
  } while (absl::ConsumePrefix(&text, {&separator, 1}));
  absl::ConsumePrefix(&text, "\n");
  return row;
}

}  // namespace enlist::files
