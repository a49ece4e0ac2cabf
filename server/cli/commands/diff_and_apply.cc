#include <filesystem>
#include <fstream>
#include <iostream>

#include "common/base/files.h"
#include "common/base/text.h"
#include "server/cli/change.h"
#include "server/files/encoding.h"
#include "server/replica/plan_id.h"

namespace enlist::cli {
namespace {

absl::StatusOr<std::string> ReadPlanFile(const std::string& path) {
  ASSIGN_OR_RETURN(std::string content, ReadFile(path, /*limit=*/1 << 20));
  if (content.empty())
    return InvalidArgument(Printable(path),
                           " is empty, so the diff that wrote it has failed or was refused");
  ASSIGN_OR_RETURN(const std::string text,
                   InField(Printable(path), files::DecodeText(std::move(content))));
  return InField(Printable(path), ParsePlanId(text));
}

absl::Status WritePlanFile(const std::string& path, const std::string& content) {
  if (path.empty()) return absl::OkStatus();
  // A slip such as `diff --plan_file a.csv b.csv` must not cost a policy file.
  std::error_code no_regular_file;
  if (std::filesystem::file_size(path, no_regular_file) > 0 && !no_regular_file &&
      !ReadPlanFile(path).ok())
    return Invalid("--plan_file", Printable(path),
                   " holds something else than a plan's id; name another file");
  if (std::ofstream(path) << content << std::flush) return absl::OkStatus();
  return absl::ErrnoToStatus(errno, "--plan_file: " + Printable(path));
}

// A change that comes from files.
struct FileChange {
  Flags& flags;
  const Words& paths = flags.Argument<Words>("PATH...");
  const bool& prune = flags.Add<bool>("prune", "Delete the policies that the files lack.");
  const bool& drop_placeholders =
      flags.Add<bool>("drop_placeholders", "Stop sending placeholders in the files' countries.");
  PlannedChange change{flags};

  absl::Status ReadFiles(const std::string& plan_file) {
    const std::jthread progress = ShowProgress("reading the files");
    RETURN_IF_ERROR(ReadPaths(paths, {change.accept.file, plan_file}, change.sources));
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
  const std::string& plan_file = flags.Add(
      "plan_file",
      "Write the plan's id to this file, for apply. If diff fails, the file is left empty.",
      {.not_empty = true});
  const bool& drift = flags.Add<bool>("drift",
                                      "Exit with 1 whenever the store differs from the files, as "
                                      "when it has a country that they lack.");

  Exit Run() {
    RETURN_IF_ERROR(WritePlanFile(plan_file, ""));  // No failure may leave an older plan there.
    RETURN_IF_ERROR(ReadFiles(plan_file));
    RETURN_IF_ERROR(change.ShowPlan());
    RETURN_IF_ERROR(change.PrintPlanAsJson());
    const v1::Plan& plan = change.plan;
    if (plan.refusal().empty()) RETURN_IF_ERROR(WritePlanFile(plan_file, plan.id() + "\n"));
    const bool has_more = !plan.kept_networks().empty() || plan.kept_countries() > 0;
    if (drift && (!plan.changes().empty() || has_more)) {
      change.admin.printer.Line("The store differs from the files.", Printer::Style::kRed);
      if (plan.kept_countries() > 0 && change.request.countries().empty())
        change.admin.printer.Line("To compare only your own countries, name them in --countries.");
      return Exit(1);
    }
    RETURN_IF_ERROR(change.Refusal());
    return Exit(plan.changes().empty() ? 0 : 1);
  }
};

struct ApplyCommand : FileChange {
  const ChangeWriter writer{flags, change};
  const std::string& plan_file = flags.Add(
      "plan_file", "Read --plan from this file, which diff has written.", {.not_empty = true});

  Exit Run() {
    if (!plan_file.empty()) {
      if (!writer.plan_id.empty())
        return InvalidArgument(
            "--plan and --plan_file, or their variables, are both set; remove one of them");
      ASSIGN_OR_RETURN(*change.request.mutable_expect_plan(), ReadPlanFile(plan_file));
    }
    RETURN_IF_ERROR(ReadFiles(plan_file));
    return writer.Write();
  }
};

const bool kDiff = Register<DiffCommand>("diff", "Show the plan: what apply would change.",
                                         /*failure_code=*/2);
const bool kApply =
    Register<ApplyCommand>("apply", "Make the store match these policy files or folders.");

}  // namespace
}  // namespace enlist::cli
