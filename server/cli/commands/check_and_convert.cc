#include <iostream>

#include "absl/strings/str_join.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/cli/command.h"
#include "server/cli/policy_input.h"
#include "server/cli/printer.h"

namespace enlist::cli {
namespace {

struct CheckCommand {
  Flags& flags;
  const Words& paths = flags.Argument<Words>("PATH...");
  const bool& initial = flags.Add<bool>(
      "initial", "Check as --initial_policies does: any size is allowed, and etags are ignored.");
  const AcceptFlags accept{flags};

  Exit Run() const {
    ASSIGN_OR_RETURN(const Accepted accepted, accept.Read());
    files::PolicyFiles files;
    RETURN_IF_ERROR(ReadPaths(paths, {accept.file}, files));
    initial ? files.CheckAsInitial(accepted) : files.Check(accepted);
    ASSIGN_OR_RETURN(const v1::ApplyPoliciesRequest request, Finish(paths, files, std::cout));
    std::cout << Printable(absl::StrJoin(paths, ", ")) << ": an empty server would accept its "
              << request.policies_size()
              << (request.policies_size() == 1 ? " policy\n" : " policies\n");
    return absl::OkStatus();
  }
};

struct ConvertCommand {
  Flags& flags;
  const Words& paths = flags.Argument<Words>("PATH...");

  Exit Run() const {
    files::PolicyFiles files;
    RETURN_IF_ERROR(ReadPaths(paths, {}, files));
    ASSIGN_OR_RETURN(const v1::ApplyPoliciesRequest request, Finish(paths, files, std::cerr));
    return PrintJson(request);
  }
};

const bool kCheck =
    Register<CheckCommand>("check", "Check policy files for errors and doubts, without a server.");
const bool kConvert =
    Register<ConvertCommand>("convert", "Print policy files as an ApplyPolicies request in JSON.");

}  // namespace
}  // namespace enlist::cli
