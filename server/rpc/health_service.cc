#include "server/rpc/health_service.h"

#include <thread>

#include "grpc/health/v1/health.grpc.pb.h"

namespace enlist::rpc {
namespace {

using Request = grpc::health::v1::HealthCheckRequest;
using Reply = grpc::health::v1::HealthCheckResponse;

class HealthService final : public grpc::health::v1::Health::Service {
 public:
  HealthService(std::string service, std::function<bool()> ready)
      : service_(std::move(service)), ready_(std::move(ready)) {}

  grpc::Status Check(grpc::ServerContext*, const Request* request, Reply* reply) override {
    reply->set_status(StatusOf(*request));
    if (reply->status() != Reply::SERVICE_UNKNOWN) return grpc::Status::OK;
    return {grpc::StatusCode::NOT_FOUND, "this port serves " + service_};
  }

  grpc::Status Watch(grpc::ServerContext* context, const Request* request,
                     grpc::ServerWriter<Reply>* stream) override {
    Reply reply;
    while (!context->IsCancelled()) {
      if (const Reply::ServingStatus status = StatusOf(*request); status != reply.status()) {
        reply.set_status(status);
        if (!stream->Write(reply)) break;
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
    }
    return grpc::Status::CANCELLED;
  }

 private:
  Reply::ServingStatus StatusOf(const Request& request) const {
    if (!request.service().empty() && request.service() != service_) return Reply::SERVICE_UNKNOWN;
    return ready_() ? Reply::SERVING : Reply::NOT_SERVING;
  }

  const std::string service_;
  const std::function<bool()> ready_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeHealthService(std::string service, std::function<bool()> ready) {
  return std::make_unique<HealthService>(std::move(service), std::move(ready));
}

}  // namespace enlist::rpc
