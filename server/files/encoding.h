// From the bytes that editors, spreadsheets and PowerShell save, to text.
#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace enlist::files {

struct DecodedText {
  std::string text;        // In UTF-8, with \n between lines and no byte-order mark.
  bool code_page = false;  // It was not Unicode, and Windows-1252 is a guess.
};

// Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and Windows-1252. For a file
// that is not text, the error says what it is.
absl::StatusOr<DecodedText> DecodeText(std::string content);

}  // namespace enlist::files
