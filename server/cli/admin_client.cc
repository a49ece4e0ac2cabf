#include "server/cli/admin_client.h"

#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>
#include <unistd.h>

#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/base/wait.h"
#include "common/follow/channel.h"
#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"
#include "server/review/findings.h"

namespace enlist::cli {
namespace {

constexpr absl::Duration kCallTime = absl::Seconds(60);
constexpr absl::Duration kGrace = absl::Seconds(10);  // For a replica to find out what is wrong.
constexpr std::chrono::seconds kRetryTime{30};
// The payload of a status that came with details: the replica has refused, and stored nothing.
constexpr char kRefused[] = "enlist/refused";

// The fields that the server refuses, from the status's google.rpc.BadRequest.
Violations ViolationsIn(const grpc::Status& status) {
  Violations violations;
  google::rpc::Status details;
  if (!details.ParseFromString(status.error_details())) return violations;
  for (const google::protobuf::Any& detail : details.details()) {
    google::rpc::BadRequest bad_request;
    if (!detail.UnpackTo(&bad_request)) continue;
    for (const auto& violation : bad_request.field_violations())
      violations.Add({Printable(violation.field()), Printable(violation.description())});
  }
  return violations;
}

absl::Status Explained(const grpc::Status& status, const std::string& server,
                       const std::string& method, bool connected) {
  const std::string said = PrintableLines(status.error_message());
  const auto with = [&](const auto&... words) {
    return absl::Status(static_cast<absl::StatusCode>(status.error_code()), absl::StrCat(words...));
  };
  switch (status.error_code()) {
    case grpc::INVALID_ARGUMENT: {
      const Violations violations = ViolationsIn(status);
      return violations.listed().empty() ? with(said) : violations.ToStatus();
    }
    case grpc::UNAVAILABLE:
      if (connected)
        return with(server, " cannot do that now: ", said,
                    "\nTry again, or give --admin another replica.");
      return with("cannot reach ", server, ": ", said,
                  "\nCheck that --admin is the admin port of a running replica. With TLS, set "
                  "--tls_ca, --tls_cert and --tls_key.",
                  server.starts_with("unix:") ? " Only the socket's group may connect." : "");
    case grpc::DEADLINE_EXCEEDED:
      return with(server,
                  " has not answered in time; look at its log, or give --admin another replica");
    case grpc::PERMISSION_DENIED:
      return with(server, " denies this caller: ", said, "\nThe caller is the name in --tls_cert.");
    case grpc::UNIMPLEMENTED:
      return with(server, " has no ", method,
                  ", so it is not the admin port of this release; correct --admin");
    default:
      return with(said);
  }
}

}  // namespace

std::string PrintableLines(const std::string& text) {
  std::string lines;
  for (const absl::string_view line : absl::StrSplit(text, '\n'))
    absl::StrAppend(&lines, lines.empty() ? "" : "\n  ", Printable(line));
  return lines;
}

std::string DefaultAdminAddress() {
  const std::string socket = "/run/enlist/admin.sock";  // See deploy/debian.
  return access(socket.c_str(), F_OK) == 0 ? "unix:" + socket : "127.0.0.1:50052";
}

absl::Status AdminClient::Call(const std::string& method, const Message& request, Message& reply,
                               absl::Time wanted_by) {
  std::shared_ptr<grpc::Channel> channel = std::move(kept_channel);
  if (channel == nullptr) {
    ASSIGN_OR_RETURN(channel, follow::OpenChannel({address}, tls, kMaxPlanOctets));
  }
  const std::jthread progress =
      ShowProgress(absl::StrCat("waiting for ", address, " to answer ", method));
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  context.set_deadline(absl::ToChronoTime(std::min(absl::Now() + kCallTime, wanted_by + kGrace)));
  const auto call = grpc::TemplatedGenericStub<Message, Message>(channel).PrepareUnaryCall(
      &context, "/enlist.v1.PolicyAdminService/" + method, request, &queue);
  call->StartCall();
  grpc::Status status;
  call->Finish(&reply, &status, &status);
  void* tag = nullptr;
  bool ok = false;
  queue.Next(&tag, &ok);
  if (!status.ok()) {
    absl::Status error =
        Explained(status, address, method, channel->GetState(false) == GRPC_CHANNEL_READY);
    if (!status.error_details().empty()) error.SetPayload(kRefused, {});
    return error;
  }
  kept_channel = std::move(channel);
  return absl::OkStatus();
}

absl::Status AdminClient::VisitRevisions(v1::ListRevisionsRequest request,
                                         const std::function<bool(const v1::Revision&)>& visit) {
  if (request.page_size() == 0) request.set_page_size(100);
  do {
    v1::ListRevisionsResponse page;
    RETURN_IF_ERROR(Call("ListRevisions", request, page));
    if (!std::ranges::all_of(page.revisions(), visit)) break;
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return absl::OkStatus();
}

absl::Status AdminClient::Write(const v1::ChangeRequest& request, v1::WriteResponse& reply) {
  const auto is_open = [](const absl::Status& status) {
    return absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status) ||
           absl::IsCancelled(status);
  };
  absl::Status status = Call("ApplyChange", request, reply);
  if (!is_open(status)) return status;
  if (status.GetPayload(kRefused))
    return {status.code(), absl::StrCat(status.message(), "\nNothing is stored.")};
  std::cerr << "enlist: the write has no answer yet; trying again, which cannot store it twice\n";
  const std::jthread progress = ShowProgress("still trying");
  const auto deadline = std::chrono::steady_clock::now() + kRetryTime;
  while (is_open(status) && std::chrono::steady_clock::now() < deadline) {
    SleepFor(std::chrono::milliseconds(500), {});
    status = Call("ApplyChange", request, reply);
  }
  // Only these two show that a replica has looked for the first try.
  if (status.ok() || absl::IsAborted(status)) return status;
  return {status.code(),
          absl::StrCat(status.message(),
                       "\nThe write may or may not be stored: see `enlist history`.")};
}

std::jthread ShowProgress(std::string doing) {
  return std::jthread([doing = std::move(doing)](const std::stop_token& stop) {
    for (int seconds = 0, pause = 2; SleepFor(std::chrono::seconds(pause), stop); pause = 5) {
      std::cerr << absl::StrCat("enlist: ", doing, " (", seconds += pause, " s)\n");
    }
  });
}

}  // namespace enlist::cli
