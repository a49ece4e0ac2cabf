#include "common/follow/stream.h"

#include <grpcpp/client_context.h>
#include <grpcpp/completion_queue.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/support/proto_buffer_reader.h>

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/follow/channel.h"

namespace enlist::follow {
namespace {

constexpr char kMethod[] = "/enlist.v1.EmergencyListService/WatchEmergencyLists";
constexpr char kReport[] = "/enlist.v1.ReportService/Report";
constexpr std::chrono::seconds kMaxSilence{12};  // Two heartbeats, and time for the second to come.

gpr_timespec Deadline(std::chrono::milliseconds after = kMaxSilence) {
  return gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                      gpr_time_from_millis(after.count(), GPR_TIMESPAN));
}

grpc::ByteBuffer ToBuffer(const google::protobuf::MessageLite& message) {
  const grpc::Slice octets(message.SerializeAsString());
  return {&octets, 1};
}

// A blocking stream whose every step has a time limit, which gRPC's own blocking API lacks.
class GrpcStream final : public Stream {
 public:
  GrpcStream(std::shared_ptr<grpc::Channel> channel, const Settings& settings)
      : channel_(std::move(channel)),
        tls_(settings.tls),
        is_replica_(settings.is_replica),
        call_(grpc::GenericStub(channel_).PrepareCall(&context_, kMethod, &queue_)) {}
  ~GrpcStream() override { context_.TryCancel(); }

  absl::StatusOr<feed::Chunk> Read() override {
    if (!std::exchange(started_, true)) {
      RETURN_IF_ERROR(Start());
    }
    grpc::ByteBuffer message;
    call_->Read(&message, this);
    if (!Await()) return Finish();
    has_answered_ = true;
    grpc::ProtoBufferReader octets(&message);
    feed::Chunk chunk;
    if (!octets.status().ok() || !chunk.ParseFromZeroCopyStream(&octets)) {
      return absl::DataLossError("a message is not a WatchEmergencyListsResponse");
    }
    // These would pass for signs of life, and never lead to a table.
    if (chunk.entries().empty() && !chunk.complete()) {
      return absl::DataLossError("a chunk is neither entries nor a heartbeat");
    }
    return chunk;
  }

  void Cancel() override { context_.TryCancel(); }

  absl::Status SendReport(const v1::ReportRequest& report, std::chrono::milliseconds limit,
                          const std::stop_token& stop) override {
    grpc::CompletionQueue queue;
    grpc::ClientContext context;
    context.set_deadline(Deadline(limit));
    const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
    const auto call =
        grpc::GenericStub(channel_).PrepareUnaryCall(&context, kReport, ToBuffer(report), &queue);
    call->StartCall();
    grpc::ByteBuffer reply;
    grpc::Status status;
    call->Finish(&reply, &status, this);
    void* tag = nullptr;
    bool ok = false;
    queue.Next(&tag, &ok);
    return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
  }

 private:
  absl::Status Start() {
    call_->StartCall(this);
    if (!Await()) return Finish();
    v1::WatchEmergencyListsRequest request;
    request.set_peer(is_replica_);
    request.set_reports(!is_replica_);
    call_->WriteLast(ToBuffer(request), {}, this);
    return Await() ? absl::OkStatus() : Finish();
  }

  // Why a step failed.
  absl::Status Finish() {
    grpc::Status status;
    call_->Finish(&status, this);
    Await();
    if (silent_) {
      return absl::UnavailableError(
          absl::StrCat("no heartbeat for ", kMaxSilence.count(), " seconds"));
    }
    if (!has_answered_ && status.error_code() == grpc::UNAVAILABLE &&
        channel_->GetState(false) != GRPC_CHANNEL_READY) {
      return ExplainNoConnection(status.error_message(), tls_);
    }
    return absl::UnavailableError(status.ok() ? "the server ended the stream"
                                              : status.error_message());
  }

  bool Await() {
    void* tag = nullptr;
    bool ok = false;
    if (queue_.AsyncNext(&tag, &ok, Deadline()) == grpc::CompletionQueue::GOT_EVENT) return ok;
    silent_ = true;
    Cancel();
    queue_.Next(&tag, &ok);
    return false;
  }

  const std::shared_ptr<grpc::Channel> channel_;
  const Tls tls_;
  const bool is_replica_;
  grpc::CompletionQueue queue_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> call_;
  bool started_ = false;
  bool has_answered_ = false;
  bool silent_ = false;
};

}  // namespace

absl::StatusOr<feed::Label> Stream::Peek(const std::stop_token& stop) {
  if (!unused_) {
    const std::stop_callback cancel(stop, [&] { Cancel(); });
    ASSIGN_OR_RETURN(unused_, Read());
  }
  return feed::LabelOf(*unused_);
}

absl::StatusOr<Stream::Update> Stream::Next(const std::stop_token& stop) {
  while (true) {
    ASSIGN_OR_RETURN(feed::Label label, Peek(stop));
    ASSIGN_OR_RETURN(auto table, assembler_.Add(*std::exchange(unused_, std::nullopt)));
    if (table != nullptr) return Update{std::move(table), std::move(label)};
  }
}

Dial DialWithGrpc(Settings settings) {
  return [settings = std::move(settings)](
             const Endpoint& endpoint) -> absl::StatusOr<std::shared_ptr<Stream>> {
    ASSIGN_OR_RETURN(const auto channel, OpenChannel(endpoint, settings.tls));
    return std::make_shared<GrpcStream>(channel, settings);
  };
}

}  // namespace enlist::follow
