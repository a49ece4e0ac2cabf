#include "server/rpc/admin/admin_service.h"

#include <grpcpp/support/method_handler.h>
#include <spdlog/spdlog.h>

#include <list>

#include "common/base/text.h"
#include "common/feed/sha256.h"
#include "server/api/replies.h"
#include "server/rpc/admin/limits.h"
#include "server/rpc/admin/reads.h"
#include "server/rpc/admin/writes.h"
#include "server/rpc/errors.h"

namespace enlist::rpc {
namespace {

bool IsDryRun(const auto& request) {
  if constexpr (requires { request.validate_only(); }) return request.validate_only();
  return false;
}
bool IsDryRun(const v1::ChangeRequest& request) {
  return IsDryRun(request.apply()) || IsDryRun(request.undo()) || IsDryRun(request.rollback());
}

// It takes and gives bytes, so that it can weigh a request before it parses it.
class AdminService final : public grpc::Service {
 public:
  AdminService(Replica& replica, Roster& roster, Identities identities, Metrics& metrics)
      : replica_(replica), roster_(roster), identities_(std::move(identities)), metrics_(metrics) {
    OfferWrite("ApplyChange", ApplyChange);
    OfferWrite("SetPolicy", SetPolicy);
    OfferWrite("DeletePolicy", DeletePolicy);
    OfferWrite("AddNumber", AddNumber);
    OfferWrite("RemoveNumber", RemoveNumber);
    OfferWrite("ApplyPolicies", ApplyPolicies);
    OfferWrite("Undo", Undo);
    OfferWrite("Rollback", Rollback);
    OfferRead("GetPolicy", GetPolicy);
    OfferRead("ListPolicies", ListPolicies);
    OfferRead("ExportPolicies", ExportPolicies, Load::kHeavy);
    OfferRead("ReadStore", ReadStore, Load::kHeavy);
    OfferRead("ListRevisions", ListRevisions);
    OfferRead("PreviewLists", PreviewLists);
    OfferRead("DecodeIes", DecodeIes, Load::kHeavy);
    OfferRead("VerifyLists", VerifyLists, Load::kHeavy);
    OfferRead("SimulateHandset", SimulateHandset);
    OfferRead("GetStatus", GetStatus);
    Offer<v1::ChangeRequest>("PlanChange", std::bind_front(&AdminService::PlanChange, this),
                             Load::kHeavy);
    Offer<v1::ListClientsRequest>("ListClients",
                                  [this](auto&&...) { return ToBytes(roster_.List()); });
    Offer<v1::ForgetClientRequest>("ForgetClient",
                                   std::bind_front(&AdminService::ForgetClient, this));
  }

 private:
  using Context = grpc::ServerContext;
  using Bytes = grpc::ByteBuffer;
  using Reply = absl::StatusOr<Bytes>;
  enum class Load : uint8_t { kAsItsRequest, kHeavy };

  template <typename Request>
  void Offer(const std::string& method,
             const std::function<Reply(const Request&, const Context&)>& answer,
             Load load = Load::kAsItsRequest) {
    const auto parse_and_answer = [=](const Context& context, const Bytes& in, Bytes& out) {
      HeavyTurn turn(context);
      if (load == Load::kHeavy) RETURN_IF_ERROR(turn.Await());
      Request request;
      RETURN_IF_ERROR(ParseRequest(in, turn, request));
      if (IsDryRun(request)) RETURN_IF_ERROR(turn.Await());
      ASSIGN_OR_RETURN(out, answer(request, context));
      return absl::OkStatus();
    };
    const auto call = [=](AdminService* self, Context* context, const Bytes* in, Bytes* out) {
      const auto start = Metrics::Clock::now();
      const absl::Status status = parse_and_answer(*context, *in, *out);
      Metrics::Method(self->metrics_, method).Count(status.code(), start);
      return ToGrpc(status);
    };
    AddMethod(new grpc::internal::RpcServiceMethod(
        paths_.emplace_back("/enlist.v1.PolicyAdminService/" + method).c_str(),
        grpc::internal::RpcMethod::NORMAL_RPC,
        new grpc::internal::RpcMethodHandler<AdminService, Bytes, Bytes>(call, this)));
  }

  template <typename Request, typename Message>
  void OfferRead(const char* method, absl::StatusOr<Message> (*read)(const Request&, Replica&),
                 Load load = Load::kAsItsRequest) {
    const auto answer = [=, this](const Request& request, const Context&) {
      return ToBytes(read(request, replica_));
    };
    Offer<Request>(method, answer, load);
  }

  template <typename Request>
  void OfferWrite(const char* method, absl::StatusOr<Write> (*parse)(const Request&)) {
    Offer<Request>(method, [=, this](const Request& request, const Context& context) {
      return AnswerWrite(method, parse(request), request, context);
    });
  }

  static Reply ToBytes(const auto& message) {
    RETURN_IF_ERROR(message.status());
    return CountUntilSent(message->SerializeAsString());
  }

  void SetCaller(const std::string& method, const Context& context, Write& write) const {
    write.note.method = method;
    Author author = AuthorOf(context, identities_);
    write.note.author = std::move(author.name);
    write.only_in = std::move(author.countries);
    write.still_wanted = [&] { return !context.IsCancelled(); };
  }

  // It needs no right to write.
  Reply PlanChange(const v1::ChangeRequest& request, const Context& context) {
    ASSIGN_OR_RETURN(Write change, ApplyChange(request));
    SetCaller("ApplyChange", context, change);
    ASSIGN_OR_RETURN(const Plan plan, replica_.DryRun(change, Listing::kAll));
    ASSIGN_OR_RETURN(std::string octets, SerializePlan(plan));
    return CountUntilSent(std::move(octets));
  }

  absl::StatusOr<v1::WriteResponse> CarryOut(const Write& write, bool is_dry_run) {
    if (is_dry_run) {
      ASSIGN_OR_RETURN(const Plan plan, replica_.DryRun(write, Listing::kFirstFew));
      RETURN_IF_ERROR(plan.refusal);
      return ToWriteResponse(plan, plan.revision, write.shown);
    }
    const auto make_reply = [&](const Plan& plan, int64_t revision) {
      return ToWriteResponse(plan, revision, write.shown).SerializeAsString();
    };
    ASSIGN_OR_RETURN(const Written written, replica_.Apply(write, make_reply));
    v1::WriteResponse reply;
    if (!reply.ParseFromString(written.reply))
      return absl::DataLossError("the stored reply is damaged");
    reply.set_replayed(written.replayed);
    return reply;
  }

  // Carries a write out, and logs and counts what came of it.
  Reply AnswerWrite(const std::string& method, absl::StatusOr<Write> write, const auto& message,
                    const Context& context) {
    if (write.ok()) {
      SetCaller(method, context, *write);
      if (!write->note.request_id.empty())
        write->fingerprint = feed::Sha256().Add(method).Add(message.SerializeAsString()).Finish();
    }
    const bool is_dry_run = IsDryRun(message);
    const absl::StatusOr<v1::WriteResponse> reply =
        write.ok() ? CarryOut(*write, is_dry_run) : write.status();
    const std::string author = AuthorOf(context, identities_).name;
    const char* dry_run = is_dry_run ? " (dry run)" : "";
    if (!reply.ok()) {
      spdlog::warn("{}{} by {} failed: {}: {}", method, dry_run, author,
                   absl::StatusCodeToString(reply.status().code()),
                   std::string(reply.status().message()));
      if (absl::IsPermissionDenied(reply.status())) {
        metrics_.denied.Increment();
      } else if (!is_dry_run) {
        metrics_.RefusedWrites(reply.status().code()).Increment();
      }
      return reply.status();
    }
    spdlog::info("{}{} by {}: revision {}, {} changed, reason {}", method,
                 reply->replayed() ? " (replay, so nothing is stored)" : dry_run, author,
                 reply->revision(), reply->policies_changed(), Quote(write->note.reason));
    const grpc::Slice octets(reply->SerializeAsString());  // No limit may hide a stored write.
    return Bytes(&octets, 1);
  }

  Reply ForgetClient(const v1::ForgetClientRequest& request, const Context& context) {
    const Author author = AuthorOf(context, identities_);
    if (author.countries) {
      metrics_.denied.Increment();
      return absl::PermissionDeniedError(
          Quote(author.name) +
          " writes only in some countries, and an AMF is of none; add it to --admin_writers");
    }
    ASSIGN_OR_RETURN(const v1::ForgetClientResponse reply, roster_.Forget(request.name()));
    spdlog::info("ForgetClient by {}: {} called {}", author.name, reply.forgotten(),
                 Quote(request.name()));
    return CountUntilSent(reply.SerializeAsString());
  }

  Replica& replica_;
  Roster& roster_;
  const Identities identities_;
  Metrics& metrics_;
  std::list<std::string> paths_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeAdminService(Replica& replica, Roster& roster,
                                                Identities identities, Metrics& metrics) {
  return std::make_unique<AdminService>(replica, roster, std::move(identities), metrics);
}

}  // namespace enlist::rpc
