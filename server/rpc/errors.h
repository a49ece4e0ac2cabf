#pragma once

#include <grpcpp/support/status.h>

#include "absl/status/status.h"

namespace enlist::rpc {

// Adds the status's violations as google.rpc details (AIP-193).
grpc::Status ToGrpc(const absl::Status& status);

}  // namespace enlist::rpc
