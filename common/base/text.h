// Text as people type and paste it, and as messages show it back to them.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace enlist {

// Trims blanks, drops invisible characters, and turns full-width digits and typographic spaces and
// dashes into ASCII. Anything else stays, for the caller to refuse.
std::string FoldTyped(absl::string_view text);

// With an escape, such as \u001b, for each character that would steer a terminal or reorder a line.
std::string Printable(absl::string_view text);

// A user's value for a message: in quotes, on one line, and cut short if it is long.
std::string Quote(absl::string_view text);

std::string Hex(absl::string_view octets);

// Reads hex from a trace: in either case, with blanks, colons, commas, hyphens or 0x.
absl::StatusOr<std::string> ParseHex(absl::string_view text);

}  // namespace enlist
