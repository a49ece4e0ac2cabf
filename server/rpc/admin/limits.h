// Bounds on the memory that admin calls take together.
#pragma once

#include <google/protobuf/message.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/byte_buffer.h>

#include <chrono>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"

namespace enlist::rpc {

// A large request, an export, a plan or a dry run waits until no other such one is in memory.
class HeavyTurn {
 public:
  explicit HeavyTurn(const grpc::ServerContext& context);
  // Gives the memory of a long call back to the system, whether or not that took the turn.
  ~HeavyTurn();

  // It is held until the call ends.
  absl::Status Await();

 private:
  const grpc::ServerContext& context_;
  std::unique_lock<std::timed_mutex> lock_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// About how many octets a request will take once it is parsed: weight.cc. It refuses one that is
// far heavier than the valid policies in it.
absl::StatusOr<size_t> Weigh(const google::protobuf::Descriptor& type, absl::string_view octets);

// Weighs the request first, and takes the turn for a large one.
absl::Status ParseRequest(const grpc::ByteBuffer& octets, HeavyTurn& turn,
                          google::protobuf::Message& request);

// Counts a reply until gRPC has sent it, and refuses a large one while too many are unread.
absl::StatusOr<grpc::ByteBuffer> CountUntilSent(std::string reply);

}  // namespace enlist::rpc
