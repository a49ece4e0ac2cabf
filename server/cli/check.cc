#include <iostream>

#include "common/base/status.h"
#include "server/cli/command.h"
#include "server/cli/file_argument.h"
#include "server/cli/flags.h"

ABSL_DECLARE_FLAG(bool, strict);
ABSL_FLAG(bool, initial, false,
          "Judge the file as --initial_policies does, which is never strict.");

namespace enlist::cli {
namespace {

absl::Status CheckFile(const std::string& path) {
  ASSIGN_OR_RETURN(std::string content, ReadFileArgument(path));
  const bool initial = absl::GetFlag(FLAGS_initial);
  const bool strict = absl::GetFlag(FLAGS_strict) && !initial;
  const files::PolicyFile file = initial ? files::CheckInitialPolicies(std::move(content))
                                         : files::CheckPolicyFile(std::move(content), strict);
  RETURN_IF_ERROR(PrintRemarks(path, file, std::cout));
  const int policies = file.request.policies_size();
  std::cout << path << ": an empty" << (strict ? ", strict" : "") << " server would accept its "
            << policies << (policies == 1 ? " policy\n" : " policies\n");
  return absl::OkStatus();
}

const bool kCheck =
    Register("check", {.argument = "FILE",
                       .summary = "Print a policy file's errors and findings, with no server.",
                       .flags = {"strict", "initial"},
                       .tolerates_other_flags = true,
                       .run = CheckFile});

}  // namespace
}  // namespace enlist::cli
