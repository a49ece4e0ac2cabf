// One thread's means to answer GetEmergencyLists. AMFs ask the same few questions again and again,
// so it keeps each reply under the bytes of its request until the table changes. Most calls then
// need no protobuf.
#pragma once

#include <grpcpp/support/byte_buffer.h>

#include "absl/container/flat_hash_map.h"
#include "common/table/live_table.h"
#include "server/rpc/metrics.h"

namespace enlist::rpc {

class GetHandler {
 public:
  struct Reply {
    grpc::Slice octets;
    Source source;
  };

  GetHandler(const LiveTable& live, Metrics& metrics)
      : live_(live), metrics_(metrics), calls_(metrics, "GetEmergencyLists") {}

  // Valid until the next call.
  absl::StatusOr<const grpc::Slice*> Answer(const grpc::ByteBuffer& request);

 private:
  absl::StatusOr<const Reply*> Find(const grpc::ByteBuffer& buffer);

  LiveTable::Reader live_;
  Metrics& metrics_;
  Metrics::Method calls_;
  const Table* table_ = nullptr;  // The one that `replies_` are from.
  absl::flat_hash_map<std::string, Reply> replies_;
};

}  // namespace enlist::rpc
