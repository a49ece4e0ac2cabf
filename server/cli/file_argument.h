// What the commands that take a policy file share.
#pragma once

#include <ostream>
#include <string>

#include "absl/status/statusor.h"
#include "server/files/policy_file.h"

namespace enlist::cli {

// "-" is standard input.
absl::StatusOr<std::string> ReadFileArgument(const std::string& path);

// Prints a line for each remark, and fails if any is an error.
absl::Status PrintRemarks(const std::string& path, const files::PolicyFile& file,
                          std::ostream& out);

}  // namespace enlist::cli
