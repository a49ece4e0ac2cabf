// The admin API's reads. Each sees every write that has returned, on whichever replica.
#pragma once

#include "absl/status/statusor.h"
#include "enlist/v1/admin.pb.h"
#include "server/replica/replica.h"

namespace enlist::rpc {

// What is stored: reads.cc.
absl::StatusOr<v1::GetPolicyResponse> GetPolicy(const v1::GetPolicyRequest&, Replica&);
absl::StatusOr<v1::ListPoliciesResponse> ListPolicies(const v1::ListPoliciesRequest&, Replica&);
absl::StatusOr<v1::ListRevisionsResponse> ListRevisions(const v1::ListRevisionsRequest&, Replica&);
absl::StatusOr<v1::GetStatusResponse> GetStatus(const v1::GetStatusRequest&, Replica&);
// The store now or, of these networks alone, at `revision`.
absl::StatusOr<State> StateAt(Replica& replica, const std::optional<int64_t>& revision,
                              const std::set<Network>& networks);

// The same in one piece: exports.cc.
absl::StatusOr<v1::ApplyPoliciesRequest> ExportPolicies(const v1::ExportPoliciesRequest&, Replica&);
absl::StatusOr<v1::ReadStoreResponse> ReadStore(const v1::ReadStoreRequest&, Replica&);

// What it means on the wire and in a handset: preview.cc, decode.cc, verify.cc and simulate.cc.
absl::StatusOr<v1::PreviewListsResponse> PreviewLists(const v1::PreviewListsRequest&, Replica&);
absl::StatusOr<v1::DecodeIesResponse> DecodeIes(const v1::DecodeIesRequest&, Replica&);
absl::StatusOr<v1::VerifyListsResponse> VerifyLists(const v1::VerifyListsRequest&, Replica&);
absl::StatusOr<v1::SimulateHandsetResponse> SimulateHandset(const v1::SimulateHandsetRequest&,
                                                            Replica&);

}  // namespace enlist::rpc
