// From a server's name to its replicas. gRPC would pick among them by who connects first, and could
// pick the same useless one every time.
#pragma once

#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace enlist::follow {

struct Endpoint {
  std::string target;          // For gRPC.
  std::string authority = {};  // The HOST:PORT that it came from, if it was looked up.
  std::string name = target;   // For people.
};

// Every address of HOST:PORT or dns:///HOST:PORT. Any other target of gRPC is its own one address.
absl::StatusOr<std::vector<Endpoint>> Resolve(const std::string& server,
                                              const std::stop_token& stop);

}  // namespace enlist::follow
