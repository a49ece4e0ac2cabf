// grpc.health.v1. gRPC's own says SERVING from the start, and runs on the callback API, which
// stalls the other calls of a quiet server.
#pragma once

#include <grpcpp/impl/service_type.h>

#include <functional>
#include <memory>
#include <string>

namespace enlist::rpc {

// Answers for the whole server ("") and for `service`. Each watcher takes a thread.
std::unique_ptr<grpc::Service> MakeHealthService(std::string service, std::function<bool()> ready,
                                                 int max_watchers);

}  // namespace enlist::rpc
