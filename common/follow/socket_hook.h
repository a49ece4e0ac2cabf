// Lets us give up a connection that gRPC is still making.
//
// gRPC 1.51 keeps such a socket, and its own threads, until the connection's timeout, though the
// channel is gone. So a hook learns which socket it is.
#pragma once

#include <memory>

struct grpc_socket_mutator;

namespace enlist::follow {

class SocketHook {
 public:
  SocketHook();

  // For a channel's arguments, which take it over.
  grpc_socket_mutator* NewMutator() const;
  // Makes the connection fail at once, and any later one too.
  void Abort() const;

 private:
  struct Seen;
  struct Mutator;

  const std::shared_ptr<Seen> seen_;
};

}  // namespace enlist::follow
