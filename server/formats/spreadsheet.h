// A spreadsheet saved as CSV or text: one number a row, under network, digits, list and service.
#pragma once

#include "absl/strings/string_view.h"
#include "server/formats/draft.h"

namespace enlist::formats {

// Returns false, and leaves `draft` alone, if no line looks like the header.
bool ReadSpreadsheet(absl::string_view text, Draft& draft);

}  // namespace enlist::formats
