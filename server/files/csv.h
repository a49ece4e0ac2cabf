// Rows and cells of delimited text (RFC 4180), with any separator.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace enlist::files {

struct CsvRow {
  std::vector<std::string> cells;  // Without their quotes.
  int lines = 1;                   // A quoted cell can hold line breaks.
  bool broken_quote = false;       // In the last cell. The rest of that line is not read.
};

// Takes one row from the front of `text`.
CsvRow ConsumeCsvRow(absl::string_view& text, char separator);

}  // namespace enlist::files
