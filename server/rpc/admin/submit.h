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

// `fields` has those that every write has. It is `request`, or a part of that.
template <typename Request, typename Fields>
absl::StatusOr<Write> ToWrite(const Request& request, const Fields& fields, const Writer& writer,
                              EditsFunction edits) {
  Violations violations;
  CheckCommonFields(fields.request_id(), fields.reason(), fields.accept_findings(), fields.accept(),
                    Into(violations));
  RETURN_IF_ERROR(violations.ToStatus());

  const std::string method = MethodOf<Request>();
  Write write{
      .note = {writer.author, method, fields.reason(), fields.request_id()},
      .fingerprint = fields.request_id().empty()
                         ? ""
                         : feed::Sha256().Add(method).Add(request.SerializeAsString()).Finish(),
      .validate_only = fields.validate_only(),
      .review = ToReview(fields.accept_findings(), fields.accept()),
      .only_in = writer.countries,
      .still_wanted = writer.still_wanted};
  write.edits = std::move(edits);
  if constexpr (std::is_same_v<Fields, v1::RollbackRequest>)
    write.review.restores = fields.revision();
  return write;
}

// `shown` is the network whose policy the reply includes.
WriteResult Submit(absl::StatusOr<Write> write, Replica& replica,
                   const std::optional<Network>& shown = {});

template <typename Request>
WriteResult Run(const Request& request, const Writer& writer, const std::optional<Network>& shown,
                EditsFunction edits) {
  return Submit(ToWrite(request, request, writer, std::move(edits)), writer.replica, shown);
}

// Into a WriteResponse or a Plan.
template <typename Reply>
void ShowPlan(const Plan& plan, Reply& reply) {
  for (const auto& [network, differences] : plan.changes) {
    v1::WriteResponse::Change& change = *reply.add_changes();
    change.set_network(network.ToString());
    change.mutable_differences()->Add(differences.begin(), differences.end());
  }
  for (const Finding& finding : plan.findings.listed())
    *reply.add_findings() = enlist::ToProto(finding);
}

void CheckEtag(const std::string& field, const std::string& etag, const Network& network,
               const Catalog& catalog, Violations& violations);

}  // namespace enlist::rpc
