// The commands of `enlist`. Each reads its own flags.
#pragma once

#include <string>

#include "absl/status/status.h"

namespace enlist::serve {

absl::Status Migrate();
absl::Status Serve();  // Returns after SIGTERM or SIGINT.
absl::Status Query(const std::string& network);

}  // namespace enlist::serve
