#include "server/rpc/admin/admin_service.h"

#include <spdlog/spdlog.h>

#include "absl/strings/strip.h"
#include "enlist/v1/admin.grpc.pb.h"
#include "server/base/text.h"
#include "server/rpc/admin/reads.h"
#include "server/rpc/admin/writes.h"
#include "server/rpc/errors.h"

namespace enlist::rpc {
namespace {

using Context = grpc::ServerContext;
using grpc::Status;

template <typename Request>
std::string MethodOf() {
  return std::string(absl::StripSuffix(Request::descriptor()->name(), "Request"));
}

class AdminService final : public v1::PolicyAdminService::Service {
 public:
  AdminService(Replica& replica, Identities identities, Metrics& metrics)
      : replica_(replica), identities_(std::move(identities)), metrics_(metrics) {}

  Status SetPolicy(Context* context, const v1::SetPolicyRequest* in,
                   v1::WriteResponse* out) override {
    return Write(*context, *in, *out);
  }
  Status DeletePolicy(Context* context, const v1::DeletePolicyRequest* in,
                      v1::WriteResponse* out) override {
    return Write(*context, *in, *out);
  }
  Status AddNumber(Context* context, const v1::AddNumberRequest* in,
                   v1::WriteResponse* out) override {
    return Write(*context, *in, *out);
  }
  Status RemoveNumber(Context* context, const v1::RemoveNumberRequest* in,
                      v1::WriteResponse* out) override {
    return Write(*context, *in, *out);
  }
  Status ApplyPolicies(Context* context, const v1::ApplyPoliciesRequest* in,
                       v1::WriteResponse* out) override {
    return Write(*context, *in, *out);
  }
  Status Rollback(Context* context, const v1::RollbackRequest* in,
                  v1::WriteResponse* out) override {
    return Write(*context, *in, *out);
  }

  Status GetPolicy(Context*, const v1::GetPolicyRequest* in, v1::GetPolicyResponse* out) override {
    return Read(*in, *out);
  }
  Status ListPolicies(Context*, const v1::ListPoliciesRequest* in,
                      v1::ListPoliciesResponse* out) override {
    return Read(*in, *out);
  }
  Status ExportPolicies(Context*, const v1::ExportPoliciesRequest* in,
                        v1::ApplyPoliciesRequest* out) override {
    return Read(*in, *out);
  }
  Status ListRevisions(Context*, const v1::ListRevisionsRequest* in,
                       v1::ListRevisionsResponse* out) override {
    return Read(*in, *out);
  }
  Status PreviewLists(Context*, const v1::PreviewListsRequest* in,
                      v1::PreviewListsResponse* out) override {
    return Read(*in, *out);
  }
  Status DecodeIes(Context*, const v1::DecodeIesRequest* in, v1::DecodeIesResponse* out) override {
    return Read(*in, *out);
  }
  Status SimulateHandset(Context*, const v1::SimulateHandsetRequest* in,
                         v1::SimulateHandsetResponse* out) override {
    return Read(*in, *out);
  }
  Status GetStatus(Context*, const v1::GetStatusRequest* in, v1::GetStatusResponse* out) override {
    return Read(*in, *out);
  }

 private:
  template <typename Request, typename Reply>
  Status Finish(absl::StatusOr<Reply> result, Metrics::Clock::time_point start, Reply& reply) {
    Metrics::Method(metrics_, MethodOf<Request>()).Count(result.status().code(), start);
    if (!result.ok()) return ToGrpc(result.status());
    reply = *std::move(result);
    return Status::OK;
  }

  template <typename Request, typename Reply>
  Status Read(const Request& request, Reply& reply) {
    const auto start = Metrics::Clock::now();
    return Finish<Request>(Handle(request, replica_), start, reply);
  }

  template <typename Request>
  Status Write(const Context& context, const Request& request, v1::WriteResponse& reply) {
    const auto start = Metrics::Clock::now();
    const Writer writer{replica_, AuthorOf(context, identities_),
                        [&] { return !context.IsCancelled(); }};
    WriteResult result = Handle(request, writer);
    const char* dry_run = request.validate_only() ? " (dry run)" : "";
    if (result.ok()) {
      spdlog::info("{}{} by {}: revision {}, {} changed, reason {}", MethodOf<Request>(), dry_run,
                   writer.author, result->revision(), result->policies_changed(),
                   Quote(request.reason()));
    } else {
      spdlog::warn("{}{} by {} failed: {}: {}", MethodOf<Request>(), dry_run, writer.author,
                   absl::StatusCodeToString(result.status().code()),
                   std::string(result.status().message()));
      if (!request.validate_only()) metrics_.CountRefusedWrite(result.status().code());
    }
    return Finish<Request>(std::move(result), start, reply);
  }

  Replica& replica_;
  const Identities identities_;
  Metrics& metrics_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeAdminService(Replica& replica, Identities identities,
                                                Metrics& metrics) {
  return std::make_unique<AdminService>(replica, std::move(identities), metrics);
}

}  // namespace enlist::rpc
