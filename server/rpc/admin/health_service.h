#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>

#include "server/rpc/health.h"

namespace enlist::rpc {

// grpc.health.v1 for a synchronous server. Each watcher takes a thread, so there are few.
std::unique_ptr<grpc::Service> MakeHealthService(PortHealth health);

}  // namespace enlist::rpc
