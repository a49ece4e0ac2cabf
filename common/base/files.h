#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace enlist {

inline constexpr size_t kMaxPemOctets = 16 << 20;

// More than `limit` octets is an error. `name` is for errors.
absl::StatusOr<std::string> ReadToEnd(int descriptor, const std::string& name, size_t limit);
absl::StatusOr<std::string> ReadFile(const std::string& path, size_t limit);

// Where ReplaceFile writes first.
inline std::string TemporaryFor(const std::string& path) { return path + ".new"; }

// After a crash at any point, `path` has either its old content or the new, which comes in pieces.
absl::Status ReplaceFile(const std::string& path, const std::vector<absl::string_view>& content);

}  // namespace enlist
