// The two gRPC servers. Each has its own handlers, so a flood of calls on one does not queue ahead
// of the other's.
#pragma once

#include <grpcpp/server.h>

#include <functional>
#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "server/roster/roster.h"
#include "server/rpc/amf/amf_service.h"
#include "server/serve/tls.h"
#include "server/transport/listener.h"

namespace enlist::serve {

class Ports {
 public:
  Ports(Replica& replica, Roster& roster, rpc::Metrics& metrics)
      : replica_(replica), roster_(roster), metrics_(metrics) {}
  // Ends the streams, and gives open calls a few seconds to finish.
  ~Ports();

  absl::Status Open(const Options& options, const std::function<bool()>& ready);
  // For calls to peers: the last good TLS files. Valid while this lives.
  follow::Tls ClientTls(follow::Tls of_flags) const;

 private:
  struct Port {
    std::unique_ptr<grpc::Server> server;
    transport::Listener listener;
    // For a unix socket without TLS. A call then has its descriptor as its peer, for AddressOf.
    bool names_users = false;
    std::function<size_t()> open_streams = [] { return 0; };

    absl::Status Start(grpc::ServerBuilder& builder,
                       std::shared_ptr<grpc::ServerCredentials> credentials, int threads,
                       int streams_per_connection);
  };

  Replica& replica_;
  Roster& roster_;
  rpc::Metrics& metrics_;
  Credentials credentials_;
  std::optional<rpc::AmfService> amf_service_;
  std::vector<std::unique_ptr<grpc::Service>> admin_services_;
  std::unique_ptr<grpc::ServerCompletionQueue> unread_queue_;
  Port amf_{nullptr, {transport::Listener::Port::kAmf, metrics_}};
  Port admin_{nullptr, {transport::Listener::Port::kAdmin, metrics_}};
};

}  // namespace enlist::serve
