#include "common/follow/watch.h"

#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/follow/channel.h"

namespace enlist::follow {
namespace {

constexpr char kMethod[] = "/enlist.v1.EmergencyListService/WatchEmergencyLists";
constexpr std::chrono::seconds kMaxSilence{12};  // Two heartbeats, and time for the second to come.

}  // namespace

// A blocking stream whose every step has a time limit, which gRPC's own blocking API lacks.
class Watch::Stream {
 public:
  explicit Stream(const std::shared_ptr<grpc::Channel>& channel)
      : call_(grpc::GenericStub(channel).PrepareCall(&context_, kMethod, &queue_)) {}
  ~Stream() { Cancel(); }

  absl::Status Start() {
    call_->StartCall(this);
    if (!Await()) return Finish();
    const grpc::Slice empty_request;
    call_->WriteLast(grpc::ByteBuffer(&empty_request, 1), {}, this);
    return Await() ? absl::OkStatus() : Finish();
  }

  absl::StatusOr<feed::Chunk> Read() {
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

  void Cancel() { context_.TryCancel(); }

 private:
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
    const gpr_timespec deadline = gpr_time_add(
        gpr_now(GPR_CLOCK_MONOTONIC), gpr_time_from_seconds(kMaxSilence.count(), GPR_TIMESPAN));
    if (queue_.AsyncNext(&tag, &ok, deadline) == grpc::CompletionQueue::GOT_EVENT) return ok;
    silent_ = true;
    Cancel();
    queue_.Next(&tag, &ok);
    return false;
  }

  grpc::CompletionQueue queue_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> call_;
  bool silent_ = false;
};

Watch::Watch() = default;
Watch::~Watch() = default;

absl::StatusOr<feed::Label> Watch::Open(const Endpoint& endpoint, const Tls& tls,
                                        const std::stop_token& stop) {
  ASSIGN_OR_RETURN(const auto channel, OpenChannel(endpoint, tls));
  stream_ = std::make_unique<Stream>(channel);
  const std::stop_callback cancel(stop, [&] { stream_->Cancel(); });
  RETURN_IF_ERROR(stream_->Start());
  ASSIGN_OR_RETURN(unused_, stream_->Read());
  return feed::LabelOf(*unused_);
}

absl::StatusOr<Watch::Update> Watch::Next(const std::stop_token& stop) {
  const std::stop_callback cancel(stop, [&] { stream_->Cancel(); });
  while (true) {
    if (!unused_) {
      ASSIGN_OR_RETURN(unused_, stream_->Read());
    }
    const feed::Chunk chunk = *std::exchange(unused_, std::nullopt);
    ASSIGN_OR_RETURN(std::shared_ptr<const Table> table, assembler_.Add(chunk));
    if (table != nullptr) return Update{std::move(table), feed::LabelOf(chunk)};
  }
}

}  // namespace enlist::follow
