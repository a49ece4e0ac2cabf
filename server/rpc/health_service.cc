#include "server/rpc/health_service.h"

#include <atomic>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "grpc/health/v1/health.grpc.pb.h"

namespace enlist::rpc {
namespace {

using HealthRequest = grpc::health::v1::HealthCheckRequest;
using HealthReply = grpc::health::v1::HealthCheckResponse;

class HealthService final : public grpc::health::v1::Health::Service {
 public:
  HealthService(std::string service, std::function<bool()> ready, int max_watchers)
      : service_(std::move(service)), ready_(std::move(ready)), room_(max_watchers) {}

  grpc::Status Check(grpc::ServerContext*, const HealthRequest* request,
                     HealthReply* reply) override {
    reply->set_status(StatusOf(*request));
    if (reply->status() != HealthReply::SERVICE_UNKNOWN) return grpc::Status::OK;
    return {grpc::StatusCode::NOT_FOUND, "this port serves " + service_};
  }

  grpc::Status Watch(grpc::ServerContext* context, const HealthRequest* request,
                     grpc::ServerWriter<HealthReply>* stream) override {
    const absl::Cleanup leave = [&] { ++room_; };
    if (--room_ < 0) return {grpc::StatusCode::RESOURCE_EXHAUSTED, "too many watchers; use Check"};
    HealthReply reply;
    while (!context->IsCancelled()) {
      if (const HealthReply::ServingStatus status = StatusOf(*request); status != reply.status()) {
        reply.set_status(status);
        if (!stream->Write(reply)) break;
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
    }
    return grpc::Status::CANCELLED;
  }

 private:
  HealthReply::ServingStatus StatusOf(const HealthRequest& request) const {
    if (!request.service().empty() && request.service() != service_)
      return HealthReply::SERVICE_UNKNOWN;
    return ready_() ? HealthReply::SERVING : HealthReply::NOT_SERVING;
  }

  const std::string service_;
  const std::function<bool()> ready_;
  std::atomic<int> room_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeHealthService(std::string service, std::function<bool()> ready,
                                                 int max_watchers) {
  return std::make_unique<HealthService>(std::move(service), std::move(ready), max_watchers);
}

}  // namespace enlist::rpc
