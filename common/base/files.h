#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace enlist {

inline constexpr size_t kMaxPemOctets = 16 << 20;

// What errno says of a file. The code is NOT_FOUND if it is missing.
absl::Status FileError(const std::string& name);

// More than `limit` octets is an error. `name` is for errors.
absl::StatusOr<std::string> ReadToEnd(int descriptor, const std::string& name, size_t limit);
absl::StatusOr<std::string> ReadFile(const std::string& path, size_t limit);

}  // namespace enlist
