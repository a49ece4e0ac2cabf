// gRPC's Shutdown cancels each call that crosses its GOAWAY on the wire, and no client retries a
// CANCELLED. So the GOAWAY goes first, and the shutdown follows once the clients have left.
#pragma once

#include <grpcpp/server.h>

namespace enlist::transport {

// gRPC has no public way to do this, so it works with 1.51 only. With another version it does
// nothing, and a call that is open when the drain ends is UNAVAILABLE.
void SendGoaways(grpc::Server& server);

}  // namespace enlist::transport
