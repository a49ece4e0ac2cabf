// A client's connection to a replica, for followers and for the commands.
#pragma once

#include <grpcpp/channel.h>

#include <memory>

#include "absl/status/statusor.h"
#include "common/follow/endpoint.h"
#include "common/follow/settings.h"

namespace enlist::follow {

// Refuses files that no connection could be made with. With too few descriptors it cannot tell.
absl::Status CheckTls(const Tls& tls);

// It uses TLS if any of the files is set, and reads them anew. It connects at the first call.
absl::StatusOr<std::shared_ptr<grpc::Channel>> OpenChannel(const Endpoint& endpoint, const Tls& tls,
                                                           int max_reply_octets = 4 << 20);

// Adds the likely setting to gRPC's words for a failed connection. A server that wants TLS or a
// certificate just hangs up, and gRPC 1.30 does not even tell that from a closed port.
absl::Status ExplainNoConnection(const std::string& words, const Tls& tls);

// gRPC runs for as long as the result lives, and keeps its threads and descriptors between calls.
absl::StatusOr<std::shared_ptr<grpc::Channel>> HoldGrpc();

}  // namespace enlist::follow
