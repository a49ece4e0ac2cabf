#include "server/rpc/admin/reflection_limit.h"

#include <grpcpp/support/server_interceptor.h>

#include <atomic>

#include "absl/strings/match.h"

namespace enlist::rpc {
namespace {

namespace experimental = grpc::experimental;

constexpr int kMaxReflectionStreams = 24;

// Lives as long as its call.
class ReflectionSlot final : public experimental::Interceptor {
 public:
  ReflectionSlot(std::atomic<int>& taken, grpc::ServerContextBase& call)
      : taken_(taken), too_many_(++taken > kMaxReflectionStreams ? &call : nullptr) {}
  ~ReflectionSlot() override { --taken_; }

  void Intercept(experimental::InterceptorBatchMethods* step) override {
    if (grpc::ServerContextBase* call = std::exchange(too_many_, nullptr)) call->TryCancel();
    step->Proceed();
  }

 private:
  std::atomic<int>& taken_;
  grpc::ServerContextBase* too_many_;
};

class ReflectionLimiter final : public experimental::ServerInterceptorFactoryInterface {
 public:
  experimental::Interceptor* CreateServerInterceptor(experimental::ServerRpcInfo* call) override {
    const bool reflects =
        call->method() != nullptr && absl::StartsWith(call->method(), "/grpc.reflection.");
    return reflects ? new ReflectionSlot(taken_, *call->server_context()) : nullptr;
  }

 private:
  std::atomic<int> taken_ = 0;
};

}  // namespace

void LimitReflection(grpc::ServerBuilder& builder) {
  std::vector<std::unique_ptr<experimental::ServerInterceptorFactoryInterface>> factories;
  factories.push_back(std::make_unique<ReflectionLimiter>());
  builder.experimental().SetInterceptorCreators(std::move(factories));
}

}  // namespace enlist::rpc
