// grpc.health.v1, as both ports answer it. gRPC's own service says SERVING from the start, and runs
// on the callback API, which stalls the other calls of a quiet server.
#pragma once

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "grpc/health/v1/health.pb.h"

namespace enlist::rpc {

using HealthRequest = grpc::health::v1::HealthCheckRequest;
using HealthReply = grpc::health::v1::HealthCheckResponse;

// Answers for the whole server ("") and for `service`.
struct PortHealth {
  std::string service;
  std::function<bool()> ready;

  HealthReply::ServingStatus StatusOf(const HealthRequest& request) const {
    if (!request.service().empty() && request.service() != service)
      return HealthReply::SERVICE_UNKNOWN;
    return ready() ? HealthReply::SERVING : HealthReply::NOT_SERVING;
  }

  absl::Status Check(const HealthRequest& request, HealthReply& reply) const {
    reply.set_status(StatusOf(request));
    if (reply.status() != HealthReply::SERVICE_UNKNOWN) return absl::OkStatus();
    return absl::NotFoundError("this port serves " + service);
  }
};

}  // namespace enlist::rpc
