#pragma once

#include "absl/status/statusor.h"
#include "enlist/v1/admin.pb.h"

namespace enlist::formats {

// Reads an ApplyPolicies request in JSON, as editors and PowerShell save it: in UTF-8, UTF-16 or
// UTF-32, with or without a byte-order mark. An error gives the line.
absl::StatusOr<v1::ApplyPoliciesRequest> ParsePolicyFile(absl::string_view content);

}  // namespace enlist::formats
