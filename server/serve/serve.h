#pragma once

#include "absl/status/status.h"
#include "server/serve/options.h"

namespace enlist::serve {

// Runs a replica until SIGTERM or SIGINT. Call it before any thread starts.
absl::Status RunServer(const Options& options);

}  // namespace enlist::serve
