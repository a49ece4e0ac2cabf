#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace enlist::follow {

enum class Level : uint8_t { kInfo, kWarning, kError };

// Gets a line for each change of state, from any thread.
using Log = std::function<void(Level, const std::string& line)>;

}  // namespace enlist::follow
