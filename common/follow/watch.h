// One WatchEmergencyLists call, on a connection of its own.
#pragma once

#include <memory>
#include <stop_token>

#include "absl/status/statusor.h"
#include "common/feed/feed.h"
#include "common/follow/endpoint.h"
#include "common/follow/settings.h"

namespace enlist::follow {

// For one thread at a time. After an error, discard it.
class Watch {
 public:
  struct Update {
    std::shared_ptr<const Table> table;  // At a heartbeat, the same one again.
    feed::Label label;
  };

  Watch();
  ~Watch();

  // Connects, and reads no more than it takes to say what the table will be.
  absl::StatusOr<feed::Label> Open(const Endpoint& endpoint, const Tls& tls,
                                   const std::stop_token& stop);
  // The next whole table.
  absl::StatusOr<Update> Next(const std::stop_token& stop);

 private:
  class Stream;

  std::unique_ptr<Stream> stream_;
  std::optional<feed::Chunk> unused_;  // The one that Open has read.
  feed::Assembler assembler_;
};

}  // namespace enlist::follow
