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

// gRPC runs for as long as the result lives, and keeps its threads and descriptors between calls.
absl::StatusOr<std::shared_ptr<grpc::Channel>> HoldGrpc();

}  // namespace enlist::follow
