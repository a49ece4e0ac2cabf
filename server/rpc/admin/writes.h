// The admin API's writes. Each turns its request into edits, and Replica::Apply does the rest.
#pragma once

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/strip.h"
#include "enlist/v1/admin.pb.h"
#include "server/replica/replica.h"

namespace enlist::rpc {

template <typename Request>
std::string MethodOf() {
  if (std::is_same_v<Request, v1::ChangeRequest>) return "ApplyChange";
  return std::string(absl::StripSuffix(Request::descriptor()->name(), "Request"));
}

struct Writer {
  Replica& replica;
  std::string author;
  std::function<bool()> still_wanted;
  std::optional<std::set<Network>> countries;  // Set if it may change only those.
};

using WriteResult = absl::StatusOr<v1::WriteResponse>;

WriteResult Handle(const v1::SetPolicyRequest& request, const Writer& writer);
WriteResult Handle(const v1::DeletePolicyRequest& request, const Writer& writer);
WriteResult Handle(const v1::AddNumberRequest& request, const Writer& writer);
WriteResult Handle(const v1::RemoveNumberRequest& request, const Writer& writer);
WriteResult Handle(const v1::ApplyPoliciesRequest& request, const Writer& writer);
WriteResult Handle(const v1::RollbackRequest& request, const Writer& writer);
WriteResult Handle(const v1::ChangeRequest& request, const Writer& writer);

// It takes the way of a dry run, and needs no right to write.
absl::StatusOr<v1::Plan> PlanChange(const v1::ChangeRequest& request, const Writer& writer);

}  // namespace enlist::rpc
