// The WatchEmergencyLists streams. Each has a thread that sends the difference between the table it
// sent last and the one in service. So nothing queues up for a slow reader, and it delays no other.
#pragma once

#include <grpcpp/server_context.h>
#include <grpcpp/support/sync_stream.h>

#include <atomic>
#include <list>
#include <mutex>
#include <thread>

#include "server/feed/feed.h"
#include "server/rpc/metrics.h"
#include "server/table/live_table.h"

namespace enlist::rpc {

class Watchers {
 public:
  static constexpr size_t kMaxStreams = 1000;

  Watchers(const LiveTable& live, bool pinned, Metrics& metrics);

  absl::Status Serve(grpc::ServerContext& context, grpc::ServerWriter<feed::Chunk>& writer);
  // Ends every stream, and refuses new ones.
  void Close() { closed_ = true; }

 private:
  using Clock = std::chrono::steady_clock;

  struct Stream {
    explicit Stream(grpc::ServerContext& call) : context(call) {}

    grpc::ServerContext& context;
    std::atomic<Clock::time_point> write_deadline = Clock::time_point::max();
  };

  absl::Status Follow(Stream& stream, grpc::ServerWriter<feed::Chunk>& writer) const;
  // A stream that is not read would hold an old table and a thread for ever.
  void CancelStalled(const std::stop_token& stop);

  const LiveTable& live_;
  const bool pinned_;
  Metrics& metrics_;
  std::atomic<bool> closed_ = false;
  std::mutex mutex_;
  std::list<Stream> streams_;
  std::jthread sweeper_;
};

absl::Status NotReady();

}  // namespace enlist::rpc
