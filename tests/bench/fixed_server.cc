// fixed_server ADDRESS HEX: the least that gRPC can do for a Get. One thread on a completion queue
// returns the same bytes to every call, and reads none of them.

#include <grpcpp/server_builder.h>

#include "absl/synchronization/mutex.h"
#include "enlist/v1/emergency_list.grpc.pb.h"
#include "server/base/text.h"

namespace {

using Api = enlist::v1::EmergencyListService;

struct Call {
  grpc::ServerContext context;
  grpc::ByteBuffer request;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> responder{&context};
  bool answered = false;
};

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  const std::string octets = enlist::ParseHex(argv[2]).value();
  const grpc::Slice reply(octets.data(), octets.size(), grpc::Slice::STATIC_SLICE);

  Api::WithRawMethod_GetEmergencyLists<Api::WithRawMethod_WatchEmergencyLists<Api::Service>>
      service;
  grpc::ServerBuilder builder;
  builder.AddListeningPort(argv[1], grpc::InsecureServerCredentials()).RegisterService(&service);
  builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);  // As in Enlist.
  const auto queue = builder.AddCompletionQueue();
  const auto server = builder.BuildAndStart();
  if (server == nullptr) return 1;

  const auto await_call = [&] {
    Call* call = new Call;
    service.RequestGetEmergencyLists(&call->context, &call->request, &call->responder, queue.get(),
                                     queue.get(), call);
  };
  for (int i = 0; i < 32; ++i) await_call();  // As many as Enlist awaits.
  void* tag = nullptr;
  for (bool ok = false; queue->Next(&tag, &ok);) {
    auto* call = static_cast<Call*>(tag);
    if (ok && !std::exchange(call->answered, true)) {
      call->responder.Finish(grpc::ByteBuffer(&reply, 1), grpc::Status::OK, call);
      await_call();
    } else {
      delete call;
    }
  }
}
