// --database_url, as libpq's settings. No error repeats what may be part of a password.
#pragma once

#include <map>
#include <string>

#include "absl/status/statusor.h"

namespace enlist::store {

using Settings = std::map<std::string, std::string>;

// Adds timeouts and keepalives that `url` does not set, and the hosts that PG* variables name.
absl::StatusOr<Settings> ParseUrl(const std::string& url);

// In libpq's key=value form.
std::string ToConninfo(const Settings& settings);

}  // namespace enlist::store
