#include <iostream>

#include "server/cli/change.h"

namespace enlist::cli {
namespace {

// A change that comes from files.
struct FileChange {
  Flags& flags;
  const Words& paths = flags.Argument<Words>("PATH...");
  const bool& prune = flags.Add<bool>("prune", "Delete the policies that the files lack.");
  const bool& drop_placeholders =
      flags.Add<bool>("drop_placeholders", "Stop sending placeholders in the files' countries.");
  PlannedChange change{flags};

  absl::Status ReadFiles() {
    const std::jthread progress = ShowProgress("reading the files");
    RETURN_IF_ERROR(ReadPaths(paths, {change.accept.file}, change.sources));
    change.sources.CheckToDeploy();
    v1::ApplyPoliciesRequest& apply = *change.request.mutable_apply();
    ASSIGN_OR_RETURN(apply, Finish(paths, change.sources, std::cerr));
    if (apply.prune() && !prune)
      return InvalidArgument("a file has \"prune\"; remove that, or confirm it with --prune");
    apply.set_prune(prune);
    change.request.set_drop_placeholders(drop_placeholders);
    return change.CompleteRequest();
  }
};

// It exits as diff(1) does.
struct DiffCommand : FileChange {
  Exit Run() {
    RETURN_IF_ERROR(ReadFiles());
    RETURN_IF_ERROR(change.ShowPlan());
    RETURN_IF_ERROR(change.PrintPlanAsJson());
    RETURN_IF_ERROR(change.Refusal());
    return Exit(change.plan.changes().empty() ? 0 : 1);
  }
};

struct ApplyCommand : FileChange {
  const ChangeWriter writer{flags, change};

  Exit Run() {
    RETURN_IF_ERROR(ReadFiles());
    return writer.Write();
  }
};

const bool kDiff = Register<DiffCommand>("diff", "Show what apply would change, and the plan's id.",
                                         /*failure_code=*/2);
const bool kApply =
    Register<ApplyCommand>("apply", "Make the store match these policy files or folders.");

}  // namespace
}  // namespace enlist::cli
