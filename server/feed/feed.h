// The table as protobuf messages: what WatchEmergencyLists streams, and what a snapshot stores.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "enlist/v1/emergency_list.pb.h"
#include "server/table/table.h"

namespace enlist::feed {

using Chunk = v1::WatchEmergencyListsResponse;

absl::StatusOr<Network> FromProto(const v1::Network& network);
v1::Network ToProto(const Network& network);

// Calls `send` with each chunk that turns `from` into `to`, until it returns false.
// A null `from` starts from nothing. Returns whether all were sent.
bool SendChunks(const Table* from, const Table& to,
                const std::optional<Chunk::Freshness>& freshness,
                const std::function<bool(const Chunk&)>& send);

// Turns the chunks of one stream back into tables. It trusts nothing: each entry must be exactly
// what this program would encode, so no IE is longer than its standard allows.
class Assembler {
 public:
  // The new table, or null until an update is complete. After an error, discard the assembler.
  absl::StatusOr<std::shared_ptr<const Table>> Add(const Chunk& chunk);

 private:
  std::shared_ptr<const Table> base_;
  std::vector<Table::Change> pending_;
  size_t pending_octets_ = 0;
};

}  // namespace enlist::feed
