#include "absl/strings/numbers.h"
#include "common/base/text.h"
#include "server/cli/change.h"

namespace enlist::cli {
namespace {

// `kPart` gives the part of the request that has the revision.
template <auto kPart>
struct RevertCommand {
  Flags& flags;
  const std::string& typed = flags.Argument("REVISION");
  PlannedChange change{flags};
  const ChangeWriter writer{flags, change};

  Exit Run() {
    int64_t revision = 0;
    if (!absl::SimpleAtoi(typed, &revision) || revision < 0)
      return InvalidArgument(Quote(typed), " is not a revision; `enlist history` lists them");
    std::invoke(kPart, change.request)->set_revision(revision);
    RETURN_IF_ERROR(change.CompleteRequest());
    return writer.Write();
  }
};

const bool kUndo = Register<RevertCommand<&v1::ChangeRequest::mutable_undo>>(
    "undo", "Take back what one revision did, in handsets too.");
const bool kRollback = Register<RevertCommand<&v1::ChangeRequest::mutable_rollback>>(
    "rollback", "Go back to a revision, taking back all later ones.");

}  // namespace
}  // namespace enlist::cli
