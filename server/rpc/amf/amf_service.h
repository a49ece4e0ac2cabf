// EmergencyListService. GetEmergencyLists runs on completion queues, which is gRPC's fastest API
// and the only one that does not stall when calls are far apart.
#pragma once

#include <grpcpp/alarm.h>
#include <grpcpp/server_builder.h>

#include <list>
#include <memory>
#include <thread>

#include "enlist/v1/emergency_list.grpc.pb.h"
#include "server/rpc/amf/watchers.h"
#include "server/rpc/metrics.h"
#include "server/table/live_table.h"

namespace enlist::rpc {

class AmfService final : public v1::EmergencyListService::WithRawMethod_GetEmergencyLists<
                             v1::EmergencyListService::Service> {
 public:
  AmfService(const LiveTable& live, bool pinned, Metrics& metrics);

  // In this order: AddTo, build the server, Start, CloseStreams, shut the server down, Stop.
  void AddTo(grpc::ServerBuilder& builder, int threads);
  void Start();
  void CloseStreams() { watchers_.Close(); }
  void Stop();

  grpc::Status WatchEmergencyLists(grpc::ServerContext* context,
                                   const v1::WatchEmergencyListsRequest* request,
                                   grpc::ServerWriter<feed::Chunk>* writer) override;

 private:
  struct Worker {
    std::unique_ptr<grpc::ServerCompletionQueue> queue;
    grpc::Alarm stop;
    std::jthread thread;
  };

  void Work(grpc::ServerCompletionQueue& queue);

  const LiveTable& live_;
  Metrics& metrics_;
  Watchers watchers_;
  std::list<Worker> workers_;
};

}  // namespace enlist::rpc
