// The basic list's categories, as people write them.
#pragma once

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "common/nas/lists.h"

namespace enlist::files {

// Reads such as "police", "FIRE_BRIGADE", "sos.marine" or "Ambulance, Fire brigade". Nothing, or
// "sos", is no category. An error continues a sentence that starts with the text.
absl::StatusOr<nas::Categories> ParseCategoryWords(absl::string_view text);

// Whether this is such as "4" or "0x04". Programs disagree on which category that is.
bool IsCategoryNumber(absl::string_view text);

}  // namespace enlist::files
