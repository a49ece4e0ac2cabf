// A request on the AMF port, as it came. gRPC would inflate a compressed one before it measures it,
// and 4 kB can inflate to 4 MB. So the port leaves that to this file, which stops at the limit.
#pragma once

#include <google/protobuf/message.h>
#include <grpcpp/support/byte_buffer.h>

#include "absl/status/status.h"

namespace enlist::rpc {

inline constexpr size_t kMaxAmfRequestOctets = 4 << 10;

// They live as long as `storage`.
absl::string_view OctetsOf(const grpc::ByteBuffer& buffer, grpc::Slice& storage);

absl::Status ParseRequest(absl::string_view octets, google::protobuf::Message& request);
absl::Status ParseRequest(const grpc::ByteBuffer& buffer, google::protobuf::Message& request);

}  // namespace enlist::rpc
