#include "server/serve/ports.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/server_posix.h>

#include "common/base/address.h"
#include "common/base/status.h"
#include "server/rpc/admin/admin_service.h"
#include "server/rpc/admin/health_service.h"
#include "server/rpc/admin/reflection_limit.h"
#include "server/transport/goaway.h"

namespace enlist::serve {
namespace {

constexpr size_t kTransportOctets = 128 << 20;
// What gRPC counts against its quota for a quiet connection, and for a stream on it.
constexpr size_t kConnectionOctets = 64 << 10, kStreamOctets = 24 << 10;
constexpr std::chrono::seconds kDrain{4};

}  // namespace

absl::Status Ports::Port::Start(grpc::ServerBuilder& builder,
                                std::shared_ptr<grpc::ServerCredentials> credentials, int threads,
                                int streams_per_connection) {
  const auto quota = std::make_shared<grpc::ResourceQuota>();
  builder.SetResourceQuota(quota->SetMaxThreads(threads).Resize(kTransportOctets));
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, streams_per_connection);
  builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);  // Counters that nothing here reads.
  // The newest gRPC turns calls away once 1,000 wait, as when many AMFs return at once.
  for (const char* limit :
       {"grpc.server.max_pending_requests", "grpc.server.max_pending_requests_hard_limit"})
    builder.AddChannelArgument(limit, 100'000);
  // Free the places of peers that never speak or have vanished, and let clients ping too.
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, 5'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 1'000);

  using Acceptor = grpc::experimental::ExternalConnectionAcceptor;
  const std::shared_ptr<Acceptor> acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
      std::move(credentials));
  server = builder.BuildAndStart();
  if (server == nullptr) return absl::InternalError("gRPC did not start");
  listener.Start([this, acceptor, quota](int socket, int connection, size_t open) {
    quota->Resize(kTransportOctets + open * kConnectionOctets + open_streams() * kStreamOctets);
    if (names_users) return grpc::AddInsecureChannelFromFd(server.get(), connection);
    Acceptor::NewConnectionParameters parameters{socket, connection, {}};
    acceptor->HandleNewConnection(&parameters);
  });
  return absl::OkStatus();
}

absl::Status Ports::Open(const Options& options, const std::function<bool()>& ready) {
  ASSIGN_OR_RETURN(credentials_, MakeCredentials(options, metrics_));
  RETURN_IF_ERROR(admin_.listener.Open(options.admin_listen));
  RETURN_IF_ERROR(amf_.listener.Open(options.listen));
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  grpc::ServerBuilder amf;
  amf_service_.emplace(amf, replica_.live(), metrics_,
                       rpc::AmfService::Options{options.threads, !options.database_id.empty(),
                                                ready, std::bind_front(&Roster::Take, &roster_)});
  // Requests are small, and gRPC would follow each report with a ping that measures the link.
  amf.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  amf_.open_streams = [this] {
    return metrics_.watchers.Value() + metrics_.health_watchers.Value();
  };
  // Only reflection takes threads here.
  RETURN_IF_ERROR(
      amf_.Start(amf, credentials_.amf, /*threads=*/16, /*streams_per_connection=*/1024));
  amf_service_->Start();

  grpc::ServerBuilder admin;
  admin.SetMaxReceiveMessageSize(kMaxRequestOctets);
  // gRPC inflates a message before it measures it, and 16 MiB can inflate to 16 GiB.
  for (const auto algorithm : {GRPC_COMPRESS_GZIP, GRPC_COMPRESS_DEFLATE}) {
    admin.SetCompressionAlgorithmSupportStatus(algorithm, false);
  }
  admin_services_.push_back(rpc::MakeAdminService(replica_, roster_, options.identities, metrics_));
  admin_services_.push_back(
      std::make_unique<rpc::HealthService>(rpc::PortHealth{"enlist.v1.PolicyAdminService", ready}));
  for (const auto& service : admin_services_) admin.RegisterService(service.get());
  rpc::LimitReflection(admin);
  // gRPC has one epoll set for the whole process. An idle admin thread would take turns at it with
  // the AMF's threads, and the switches cost up to 40% of the Get rate. A server that has a queue
  // leaves polling to those who read queues, so here the AMF's threads poll for both ports.
  unread_queue_ = admin.AddCompletionQueue();
  admin_.names_users =
      credentials_.files == nullptr && Address::Parse(options.admin_listen).is_unix;
  return admin_.Start(admin, credentials_.admin, /*threads=*/64, /*streams_per_connection=*/64);
}

follow::Tls Ports::ClientTls(follow::Tls of_flags) const {
  using transport::TlsFiles;
  if (const TlsFiles* files = credentials_.files.get()) {
    of_flags.ca_file = files->CopyOf(TlsFiles::kCa);
    of_flags.cert_file = files->CopyOf(TlsFiles::kCert);
    of_flags.key_file = files->CopyOf(TlsFiles::kKey);
  }
  return of_flags;
}

Ports::~Ports() {
  if (amf_.server == nullptr) return;
  std::vector<Port*> open = {&amf_};
  if (admin_.server != nullptr) open.push_back(&admin_);
  for (Port* port : open) {
    port->listener.Stop();
    transport::SendGoaways(*port->server);
  }
  amf_service_->CloseStreams();
  const auto deadline = std::chrono::steady_clock::now() + kDrain;
  for (Port* port : open) port->listener.Drain(deadline);
  for (Port* port : open) port->server->Shutdown(std::chrono::system_clock::now());
  amf_service_->Stop();  // Last, because its threads poll for both.
}

}  // namespace enlist::serve
