#include "server/rpc/admin/submit.h"

#include "absl/strings/str_cat.h"
#include "common/base/text.h"

namespace enlist::rpc {

v1::WriteResponse ToReply(const Plan& plan, int64_t revision) {
  v1::WriteResponse reply;
  reply.set_revision(revision);
  reply.set_policies_changed(static_cast<int>(plan.edits.size()));
  for (const auto& [network, differences] : plan.changes) {
    v1::WriteResponse::Change& change = *reply.add_changes();
    change.set_network(network.ToString());
    change.mutable_differences()->Add(differences.begin(), differences.end());
  }
  reply.set_changes_left_out(plan.changes_left_out);
  for (const Finding& finding : plan.findings.listed())
    *reply.add_findings() = enlist::ToProto(finding);
  reply.set_findings_left_out(plan.findings.left_out());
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
