#include "server/serve/ports.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server_builder.h>

#include "absl/strings/str_cat.h"
#include "server/base/status.h"
#include "server/rpc/admin/admin_service.h"
#include "server/rpc/health_service.h"

namespace enlist::serve {
namespace {

struct Limits {
  int request_octets;
  int streams_per_connection;
  int threads;  // Each admin call and each open stream has one.
  int health_watchers;
};
constexpr Limits kAmfLimits{4 << 10, 1024, 2 * rpc::Watchers::kMaxStreams + 48,
                            rpc::Watchers::kMaxStreams};
constexpr Limits kAdminLimits{kMaxRequestOctets, 64, 64, 16};
constexpr size_t kTransportOctets = 128 << 20;
constexpr std::chrono::seconds kDrain{4};

void Configure(grpc::ServerBuilder& builder, const Limits& limits) {
  builder.SetResourceQuota(
      grpc::ResourceQuota().SetMaxThreads(limits.threads).Resize(kTransportOctets));
  builder.SetMaxReceiveMessageSize(limits.request_octets);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, limits.streams_per_connection);
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);  // Or two servers share a port unseen.
  builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);  // Counters that nothing here reads.
  // Find peers that have vanished, and let clients do the same.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 1'000);
}

absl::Status CannotListen(const char* flag, const std::string& address) {
  return absl::UnavailableError(
      absl::StrCat("cannot listen on ", flag, "=", address, "; is it in use, or not HOST:PORT?"));
}

}  // namespace

absl::Status Ports::Open(const Options& options, const std::function<bool()>& ready) {
  ASSIGN_OR_RETURN(credentials_, MakeCredentials(options, metrics_));
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  const auto keep = [&](std::unique_ptr<grpc::Service> service) {
    return services_.emplace_back(std::move(service)).get();
  };

  grpc::ServerBuilder admin;
  Configure(admin, kAdminLimits);
  // gRPC inflates a message before it measures it, and 16 MiB can inflate to 16 GiB.
  for (const auto algorithm : {GRPC_COMPRESS_GZIP, GRPC_COMPRESS_DEFLATE}) {
    admin.SetCompressionAlgorithmSupportStatus(algorithm, false);
  }
  admin.AddListeningPort(options.admin_listen, credentials_.admin);
  admin.RegisterService(keep(rpc::MakeAdminService(replica_, options.identities, metrics_)));
  admin.RegisterService(keep(
      rpc::MakeHealthService("enlist.v1.PolicyAdminService", ready, kAdminLimits.health_watchers)));
  // gRPC has one epoll set for the whole process. An idle admin thread would take turns at it with
  // the AMF's threads, and the switches cost up to 40% of the Get rate. A server that has a queue
  // leaves polling to those who read queues, so here the AMF's threads poll for both ports.
  unread_queue_ = admin.AddCompletionQueue();
  admin_ = admin.BuildAndStart();
  if (admin_ == nullptr) return CannotListen("--admin_listen", options.admin_listen);

  grpc::ServerBuilder amf;
  Configure(amf, kAmfLimits);
  amf.AddListeningPort(options.listen, credentials_.amf);
  amf.RegisterService(keep(
      rpc::MakeHealthService("enlist.v1.EmergencyListService", ready, kAmfLimits.health_watchers)));
  amf_service_.AddTo(amf, options.threads);
  amf_ = amf.BuildAndStart();
  if (amf_ == nullptr) return CannotListen("--listen", options.listen);
  amf_service_.Start();
  return absl::OkStatus();
}

Ports::~Ports() {
  const auto deadline = std::chrono::system_clock::now() + kDrain;
  std::jthread admin([&] {
    if (admin_ != nullptr) admin_->Shutdown(deadline);
  });
  if (amf_ == nullptr) return;
  amf_service_.CloseStreams();
  amf_->Shutdown(deadline);
  admin.join();  // It needs the AMF's threads to poll.
  amf_service_.Stop();
}

}  // namespace enlist::serve
