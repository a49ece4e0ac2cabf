#pragma once

#include <grpcpp/server_builder.h>

namespace enlist::rpc {

// A reflection stream keeps a thread for as long as its caller likes. This cancels those past a
// few, so that they cannot take the threads that writes need.
void LimitReflection(grpc::ServerBuilder& builder);

}  // namespace enlist::rpc
