// The credentials of the two gRPC ports, from the flags. Closed unless a flag opens them.
#pragma once

#include <grpcpp/security/server_credentials.h>

#include <memory>

#include "absl/status/statusor.h"
#include "server/serve/options.h"
#include "server/transport/tls_files.h"

namespace enlist::serve {

struct Credentials {
  std::shared_ptr<grpc::ServerCredentials> amf;
  std::shared_ptr<grpc::ServerCredentials> admin;
  std::unique_ptr<transport::TlsFiles> files =
      {};  // With TLS. It must live as long as the servers.
};

absl::StatusOr<Credentials> MakeCredentials(const Options& options, rpc::Metrics& metrics);

}  // namespace enlist::serve
