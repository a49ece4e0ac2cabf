// --initial_policies: a file for a database that has never been written.
#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/replica/replica.h"

namespace enlist::serve {

// Nothing for an empty path.
absl::StatusOr<std::optional<Write>> ReadInitialPolicies(const std::string& path);

// Returns whether there is nothing left to do. The file itself has passed every check, so a failure
// lies with the database, such as a missing grant, and may pass. `last` keeps it to one log line.
bool LoadInitialPolicies(const Write& write, store::Database& database, Replica& replica,
                         absl::Status& last);

}  // namespace enlist::serve
