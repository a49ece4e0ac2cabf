#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace enlist {

absl::StatusOr<std::string> ReadFile(const std::string& path);

// Where ReplaceFile writes first.
inline std::string TemporaryFor(const std::string& path) { return path + ".new"; }

// After a crash at any point, `path` has either its old content or the new, which comes in pieces.
absl::Status ReplaceFile(const std::string& path, const std::vector<absl::string_view>& content);

}  // namespace enlist
