// What an admin request will weigh once it is parsed, read from its bytes. Two octets on the wire
// can become two hundred in memory, so the limit on a request's size does not bound that.
#pragma once

#include <google/protobuf/descriptor.h>

#include "absl/status/statusor.h"

namespace enlist::rpc {

// About how many octets. It refuses a request that is far heavier than the valid policies in it.
absl::StatusOr<size_t> Weigh(const google::protobuf::Descriptor& type, absl::string_view octets);

}  // namespace enlist::rpc
