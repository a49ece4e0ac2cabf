// The files that operators have: Enlist's JSON, a spreadsheet saved as CSV or text, and an Open5GS
// mme.yaml. The content tells which, because a pipe or a mounted file has no useful name.
#pragma once

#include <string>
#include <vector>

#include "enlist/v1/admin.pb.h"
#include "server/files/draft.h"

namespace enlist::files {

struct PolicyFile {
  v1::ApplyPoliciesRequest request;  // In the clean form. Empty if any remark is an error.
  std::vector<Remark> remarks;       // In the order of their lines.

  int Count(Remark::Kind kind) const;
};

// With all that is wrong in the request by itself.
PolicyFile ReadPolicyFile(std::string content);

// Also with every finding of a write to an empty store. One that would refuse it is an error.
PolicyFile CheckPolicyFile(std::string content, bool strict);
// The same for --initial_policies. Such a file may be larger than a request. Its etags are ignored,
// and validate_only is an error.
PolicyFile CheckInitialPolicies(std::string content);

}  // namespace enlist::files
