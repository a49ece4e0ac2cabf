#pragma once

#include <string>

#include "absl/status/status.h"

namespace enlist::serve {

// Sends spdlog's and gRPC's messages to stderr, as "text" or "json". Each message is escaped onto
// one line here, so that no caller can forge another, wherever its text is logged.
absl::Status StartLogging(const std::string& format);

}  // namespace enlist::serve
