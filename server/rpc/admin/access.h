// Who may call the admin port, by the DNS or URI names in their certificate.
//
// gRPC asks before it reads a request, for every method on the port. A reader gets only what is
// marked as having no side effects, so a method added later is closed to readers by default.
#pragma once

#include <grpcpp/security/auth_metadata_processor.h>
#include <grpcpp/server_context.h>

#include <string>
#include <vector>

#include "server/rpc/log_limit.h"
#include "server/rpc/metrics.h"

namespace enlist::rpc {

struct Identities {
  std::vector<std::string> readers;
  std::vector<std::string> writers;
};

class AccessCheck : public grpc::AuthMetadataProcessor {
 public:
  AccessCheck(Identities identities, Metrics& metrics)
      : identities_(std::move(identities)), metrics_(metrics) {}

  bool IsBlocking() const override { return false; }
  grpc::Status Process(const InputMetadata& metadata, grpc::AuthContext* context,
                       OutputMetadata* consumed, OutputMetadata* response) override;

 private:
  const Identities identities_;
  Metrics& metrics_;
  LogLimit log_limit_;
};

// The writer's identity that the caller's certificate has or, without TLS, the caller's address.
std::string AuthorOf(const grpc::ServerContext& context, const Identities& identities);

}  // namespace enlist::rpc
