#pragma once

#include <string>

#include "server/files/draft.h"

namespace enlist::files {

// Reads an ApplyPolicies request. Protobuf's own parser gives no line, stops at the first error,
// takes a field that appears twice, and reads a bare 4 as a category.
void ReadJsonFile(std::string text, Draft& draft);

}  // namespace enlist::files
