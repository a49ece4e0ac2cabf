#include "common/follow/watch.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>

#include <fstream>
#include <sstream>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "common/base/status.h"

namespace enlist::follow {
namespace {

constexpr char kMethod[] = "/enlist.v1.EmergencyListService/WatchEmergencyLists";
constexpr std::chrono::seconds kMaxSilence{12};  // Two heartbeats, and time for the second to come.
constexpr int kConnectMilliseconds = 3000;

// An empty CA file must not pass, because gRPC would then trust the system's CAs.
absl::StatusOr<std::string> ReadPem(const char* option, const std::string& path) {
  if (path.empty()) return "";
  std::ostringstream content;
  content << std::ifstream(path).rdbuf();
  if (absl::StrContains(content.str(), "-----BEGIN ")) return content.str();
  return absl::InvalidArgumentError(
      absl::StrCat(option, ": ", path, " is not a readable PEM file"));
}

absl::StatusOr<grpc::SslCredentialsOptions> ReadPems(const Tls& tls) {
  grpc::SslCredentialsOptions pems;
  ASSIGN_OR_RETURN(pems.pem_root_certs, ReadPem("ca_file", tls.ca_file));
  ASSIGN_OR_RETURN(pems.pem_cert_chain, ReadPem("cert_file", tls.cert_file));
  ASSIGN_OR_RETURN(pems.pem_private_key, ReadPem("key_file", tls.key_file));
  return pems;
}

absl::StatusOr<std::shared_ptr<grpc::Channel>> Connect(const Endpoint& endpoint, const Tls& tls) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);  // Nothing is shared with the host.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, kConnectMilliseconds);  // Also the timeout.
  // With a window that does not grow, a table that is refused has hardly begun to arrive.
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  if (tls.ca_file.empty()) {
    if (!endpoint.authority.empty())
      arguments.SetString(GRPC_ARG_DEFAULT_AUTHORITY, endpoint.authority);
    return grpc::CreateCustomChannel(endpoint.target, grpc::InsecureChannelCredentials(),
                                     arguments);
  }
  const std::string& name = tls.server_name.empty() ? endpoint.authority : tls.server_name;
  if (!name.empty()) arguments.SetSslTargetNameOverride(name);
  ASSIGN_OR_RETURN(const grpc::SslCredentialsOptions pems, ReadPems(tls));
  return grpc::CreateCustomChannel(endpoint.target, grpc::SslCredentials(pems), arguments);
}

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

absl::Status CheckTls(const Tls& tls) {
  if (tls.cert_file.empty() != tls.key_file.empty()) {
    return absl::InvalidArgumentError("cert_file and key_file go together; set both or neither");
  }
  if (tls.ca_file.empty() && !(tls.cert_file.empty() && tls.server_name.empty())) {
    return absl::InvalidArgumentError("ca_file is missing, and without it there is no TLS");
  }
  return ReadPems(tls).status();
}

std::shared_ptr<void> HoldGrpc() { return std::make_shared<grpc::CompletionQueue>(); }

Watch::Watch() = default;
Watch::~Watch() = default;

absl::StatusOr<feed::Label> Watch::Open(const Endpoint& endpoint, const Tls& tls,
                                        const std::stop_token& stop) {
  ASSIGN_OR_RETURN(const auto channel, Connect(endpoint, tls));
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
