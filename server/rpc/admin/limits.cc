#include "server/rpc/admin/limits.h"

#include <malloc.h>

#include <atomic>

#include "common/base/status.h"

namespace enlist::rpc {
namespace {

constexpr size_t kLightOctets = 256 << 10;
constexpr std::chrono::milliseconds kLightTime{50};  // Too short to fill much memory.
constexpr size_t kMaxUnreadOctets = 48 << 20;

std::timed_mutex heavy_turn;
std::atomic<size_t> unread_octets = 0;

}  // namespace

HeavyTurn::HeavyTurn(const grpc::ServerContext& context)
    : context_(context), lock_(heavy_turn, std::defer_lock) {}

HeavyTurn::~HeavyTurn() {
  // Each thread has an arena of its own, where what it has freed is of no use to the next call.
  if (std::chrono::steady_clock::now() - start_ > kLightTime) malloc_trim(0);
}

absl::Status HeavyTurn::Await() {
  while (!lock_.owns_lock() && !lock_.try_lock_for(std::chrono::milliseconds(200))) {
    if (context_.IsCancelled())
      return absl::CancelledError("the caller has gone; nothing was stored");
  }
  return absl::OkStatus();
}

absl::Status ParseRequest(const grpc::ByteBuffer& octets, HeavyTurn& turn,
                          google::protobuf::Message& request) {
  if (octets.Length() > kLightOctets) RETURN_IF_ERROR(turn.Await());
  grpc::Slice slice;
  const bool present = octets.DumpToSingleSlice(&slice).ok();
  const absl::string_view flat(reinterpret_cast<const char*>(slice.begin()), slice.size());
  ASSIGN_OR_RETURN(const size_t weight, Weigh(*request.GetDescriptor(), flat));
  if (weight > kLightOctets) RETURN_IF_ERROR(turn.Await());
  if (present && request.ParseFromArray(flat.data(), static_cast<int>(flat.size())))
    return absl::OkStatus();
  return absl::InternalError(
      absl::StrCat("the request is not a ", request.GetDescriptor()->name()));
}

absl::StatusOr<grpc::ByteBuffer> CountUntilSent(std::string reply) {
  if (reply.size() > kLightOctets && unread_octets > kMaxUnreadOctets) {
    return absl::ResourceExhaustedError(
        "other callers have yet to read their large replies; try again");
  }
  auto* const lent = new std::string(std::move(reply));
  unread_octets += lent->size();
  const auto give_back = [](void* sent) {
    unread_octets -= std::unique_ptr<std::string>(static_cast<std::string*>(sent))->size();
  };
  const grpc::Slice slice(lent->data(), lent->size(), give_back, lent);
  return grpc::ByteBuffer(&slice, 1);
}

}  // namespace enlist::rpc
