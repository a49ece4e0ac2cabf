#include "common/follow/stream.h"

#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/follow/channel.h"

namespace enlist::follow {
namespace {

constexpr char kMethod[] = "/enlist.v1.EmergencyListService/WatchEmergencyLists";
constexpr std::chrono::seconds kMaxSilence{12};  // Two heartbeats, and time for the second to come.

gpr_timespec Deadline() {
  return gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                      gpr_time_from_seconds(kMaxSilence.count(), GPR_TIMESPAN));
}

// A blocking stream whose every step has a time limit, which gRPC's own blocking API lacks.
class GrpcStream final : public Stream {
 public:
  GrpcStream(std::shared_ptr<grpc::Channel> channel, const SocketHook& hook)
      : channel_(std::move(channel)),
        hook_(hook),
        call_(grpc::GenericStub(channel_).PrepareCall(&context_, kMethod, &queue_)) {}
  ~GrpcStream() override {
    context_.TryCancel();
    if (channel_->GetState(false) != GRPC_CHANNEL_CONNECTING) return;
    hook_.Abort();
    channel_->WaitForStateChange(GRPC_CHANNEL_CONNECTING, Deadline());  // Only now does gRPC look.
  }

  absl::StatusOr<feed::Chunk> Read() override {
    if (!std::exchange(started_, true)) {
      RETURN_IF_ERROR(Start());
    }
    grpc::ByteBuffer message;
    call_->Read(&message, this);
    if (!Await()) return Finish();
    grpc::Slice octets;
    feed::Chunk chunk;
    if (!message.DumpToSingleSlice(&octets).ok() ||
        !chunk.ParseFromArray(octets.begin(), static_cast<int>(octets.size()))) {
      return absl::DataLossError("a message is not a WatchEmergencyListsResponse");
    }
    // These would pass for signs of life, and never lead to a table.
    if (chunk.entries().empty() && !chunk.complete()) {
      return absl::DataLossError("a chunk is neither entries nor a heartbeat");
    }
    return chunk;
  }

  void Cancel() override { context_.TryCancel(); }

 private:
  absl::Status Start() {
    call_->StartCall(this);
    if (!Await()) return Finish();
    const grpc::Slice empty_request;
    call_->WriteLast(grpc::ByteBuffer(&empty_request, 1), {}, this);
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
  const SocketHook hook_;
  grpc::CompletionQueue queue_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> call_;
  bool started_ = false;
  bool silent_ = false;
};

}  // namespace

Dial DialWithGrpc(Tls tls) {
  return
      [tls = std::move(tls)](const Endpoint& endpoint) -> absl::StatusOr<std::unique_ptr<Stream>> {
        const SocketHook hook;
        ASSIGN_OR_RETURN(const auto channel, OpenChannel(endpoint, tls, &hook));
        return std::make_unique<GrpcStream>(channel, hook);
      };
}

}  // namespace enlist::follow
