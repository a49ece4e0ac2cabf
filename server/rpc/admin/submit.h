// From a write's request to Replica::Apply, and from its plan to the reply.
#pragma once

#include "common/base/status.h"
#include "common/feed/sha256.h"
#include "server/api/batch.h"
#include "server/api/convert.h"
#include "server/rpc/admin/writes.h"

namespace enlist::rpc {

using EditsFunction = decltype(Write::edits);

inline auto Into(Violations& violations) {
  return
      [&](absl::string_view field, const absl::Status& error) { violations.Check(field, error); };
}

// Reads the fields that every write has.
template <typename Request>
absl::StatusOr<Write> CommonFields(const Request& request, const std::string& author) {
  Violations violations;
  CheckCommonFields(request.request_id(), request.reason(), request.accept_findings(),
                    request.accept(), Into(violations));
  RETURN_IF_ERROR(violations.ToStatus());

  const std::string method = MethodOf<Request>();
  return Write{
      .note = {author, method, request.reason(), request.request_id()},
      .fingerprint = request.request_id().empty()
                         ? ""
                         : feed::Sha256().Add(method).Add(request.SerializeAsString()).Finish(),
      .validate_only = request.validate_only(),
      .review = ToReview(request.accept_findings(), request.accept())};
}

v1::WriteResponse ToReply(const Plan& plan, int64_t revision);

// `shown` is the network whose policy the reply includes.
template <typename Request>
WriteResult Run(const Request& request, const Writer& writer, const std::optional<Network>& shown,
                const EditsFunction& edits) {
  ASSIGN_OR_RETURN(Write write, CommonFields(request, writer.author));
  write.still_wanted = writer.still_wanted;
  write.edits = edits;
  if constexpr (std::is_same_v<Request, v1::RollbackRequest>)
    write.review.restores = request.revision();
  write.reply = [&](const Plan& plan, int64_t revision) {
    v1::WriteResponse reply = ToReply(plan, revision);
    if (shown) *reply.mutable_policy() = ToProtoWithEtag(*plan.after.Find(*shown));
    return reply.SerializeAsString();
  };
  ASSIGN_OR_RETURN(const std::string stored, writer.replica.Apply(write));
  v1::WriteResponse reply;
  if (!reply.ParseFromString(stored)) return absl::DataLossError("the stored reply is damaged");
  return reply;
}

void CheckEtag(const std::string& field, const std::string& etag, const Network& network,
               const Catalog& catalog, Violations& violations);

}  // namespace enlist::rpc
