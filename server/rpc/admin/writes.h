// The admin API's writes. Each only says which edits it wants, and the replica does the rest.
// A Write refers to the message that it was made from.
#pragma once

#include <optional>
#include <string>

#include "common/base/status.h"
#include "enlist/v1/admin.pb.h"
#include "server/api/batch.h"
#include "server/replica/write.h"

namespace enlist::rpc {

// To one policy: policy_writes.cc.
absl::StatusOr<Write> SetPolicy(const v1::SetPolicyRequest& request);
absl::StatusOr<Write> DeletePolicy(const v1::DeletePolicyRequest& request);
absl::StatusOr<Write> AddNumber(const v1::AddNumberRequest& request);
absl::StatusOr<Write> RemoveNumber(const v1::RemoveNumberRequest& request);

// To many: batch_writes.cc.
absl::StatusOr<Write> ApplyPolicies(const v1::ApplyPoliciesRequest& request);
absl::StatusOr<Write> Undo(const v1::UndoRequest& request);
absl::StatusOr<Write> Rollback(const v1::RollbackRequest& request);
absl::StatusOr<Write> ApplyChange(const v1::ChangeRequest& request);

// What those two files share.

using Propose = decltype(Write::propose);

inline auto Into(Violations& violations) {
  return
      [&](absl::string_view field, const absl::Status& error) { violations.Check(field, error); };
}

// Reads the fields that every write has.
absl::StatusOr<Write> ToWrite(const auto& request, Propose propose,
                              const std::optional<Network>& shown = {}) {
  Violations violations;
  CheckCommonFields(request.request_id(), request.reason(), request.accept_findings(),
                    request.accept(), Into(violations));
  RETURN_IF_ERROR(violations.ToStatus());
  Write write{.note = {.reason = request.reason(), .request_id = request.request_id()},
              .accepted = ToAccepted(request.accept_findings(), request.accept()),
              .shown = shown};
  write.propose = std::move(propose);
  return write;
}

// ABORTED if `etag` is set, and is not that of the network's policy.
absl::Status CheckEtag(const std::string& field, const std::string& etag, const Network& network,
                       const Catalog& catalog);

}  // namespace enlist::rpc
