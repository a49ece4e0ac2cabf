// Debian's gRPC is not instrumented, so TSan cannot see that an operation starts before its tag
// leaves a completion queue. These wrappers tell it that, tag by tag, and nothing more.

#ifdef __SANITIZE_THREAD__

#include <dlfcn.h>
#include <grpc/grpc.h>
#include <sanitizer/tsan_interface.h>

#define GRPCS_OWN(function) reinterpret_cast<decltype(&(function))>(dlsym(RTLD_NEXT, #function))

[[gnu::visibility("default")]] grpc_call_error grpc_call_start_batch(grpc_call* call,
                                                                     const grpc_op* ops,
                                                                     size_t count, void* tag,
                                                                     void* reserved) {
  static const auto own = GRPCS_OWN(grpc_call_start_batch);
  if (tag != nullptr) __tsan_release(tag);
  return own(call, ops, count, tag, reserved);
}

[[gnu::visibility("default")]] grpc_call_error grpc_server_request_registered_call(
    grpc_server* server, void* method, grpc_call** call, gpr_timespec* deadline,
    grpc_metadata_array* metadata, grpc_byte_buffer** payload, grpc_completion_queue* for_call,
    grpc_completion_queue* for_tag, void* tag) {
  static const auto own = GRPCS_OWN(grpc_server_request_registered_call);
  __tsan_release(tag);
  return own(server, method, call, deadline, metadata, payload, for_call, for_tag, tag);
}

[[gnu::visibility("default")]] grpc_event grpc_completion_queue_next(grpc_completion_queue* queue,
                                                                     gpr_timespec deadline,
                                                                     void* reserved) {
  static const auto own = GRPCS_OWN(grpc_completion_queue_next);
  const grpc_event event = own(queue, deadline, reserved);
  if (event.type == GRPC_OP_COMPLETE) __tsan_acquire(event.tag);
  return event;
}

#endif
