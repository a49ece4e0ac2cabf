#include "server/rpc/admin/submit.h"

#include "absl/strings/str_cat.h"
#include "common/base/text.h"

namespace enlist::rpc {

WriteResult Submit(absl::StatusOr<Write> write, Replica& replica,
                   const std::optional<Network>& shown) {
  RETURN_IF_ERROR(write.status());
  write->reply = [&](const Plan& plan, int64_t revision) {
    v1::WriteResponse reply;
    reply.set_revision(revision);
    reply.set_plan(plan.id);
    reply.set_policies_changed(static_cast<int>(plan.edits.size()));
    ShowPlan(plan, reply);
    reply.set_changes_left_out(plan.changes_left_out);
    reply.set_findings_left_out(plan.findings.left_out());
    if (shown) *reply.mutable_policy() = ToProtoWithEtag(*plan.after.Find(*shown));
    return reply.SerializeAsString();
  };
  ASSIGN_OR_RETURN(const Written written, replica.Apply(*write));
  v1::WriteResponse reply;
  if (!reply.ParseFromString(written.reply))
    return absl::DataLossError("the stored reply is damaged");
  reply.set_replayed(written.replayed);
  return reply;
}

void CheckEtag(const std::string& field, const std::string& etag, const Network& network,
               const Catalog& catalog, Violations& violations) {
  const Policy* stored = catalog.Find(network);
  if (etag.empty() || (stored != nullptr && Etag(*stored) == etag)) return;
  violations.Add({field,
                  absl::StrCat(Quote(etag), " does not match: ", network.ToString(),
                               stored == nullptr ? " has no policy now" : " has changed",
                               "; read it with GetPolicy and edit that"),
                  "ETAG_MISMATCH"});
}

}  // namespace enlist::rpc
