#include "server/transport/goaway.h"

#include <grpc/grpc.h>
#include <grpcpp/grpcpp.h>

// grpc_core::Server::SendGoaways().
[[gnu::weak, gnu::visibility("default")]] void CoreSendGoaways(void* server) asm(
    "_ZN9grpc_core6Server11SendGoawaysEv");

namespace enlist::transport {

void SendGoaways(grpc::Server& server) {
  if (CoreSendGoaways == nullptr || !grpc::Version().starts_with("1.51.")) return;
  // It must run in one of the core's execution contexts, as the freeing of a buffer's slice does.
  grpc_slice slice = grpc_slice_new_with_user_data(nullptr, 0, CoreSendGoaways, server.c_server());
  grpc_byte_buffer* buffer = grpc_raw_byte_buffer_create(&slice, 1);
  grpc_slice_unref(slice);
  grpc_byte_buffer_destroy(buffer);
}

}  // namespace enlist::transport
