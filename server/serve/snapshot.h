// The table in a file, so that a replica can start while its database is down.
//
// Format 1: the line "enlist snapshot 1", a line with the SHA-256 of the rest in hex, and then the
// WatchEmergencyListsResponse chunks of the whole table, each after its length as a varint.
#pragma once

#include <atomic>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "server/table/live_table.h"

namespace enlist::serve {

std::string EncodeSnapshot(const Table& table);
absl::StatusOr<LiveTable::Pointer> DecodeSnapshot(absl::string_view content);

// Puts the file's table in service if it can, and from then on keeps the file up to date.
// No failure here stops the server: it is logged, and tried again.
class SnapshotKeeper {
 public:
  // `database_id` is the pinned one, or empty.
  SnapshotKeeper(std::string path, const std::string& database_id, LiveTable& live);

  bool failing() const { return failing_; }

 private:
  void Keep(const std::stop_token& stop, LiveTable::Pointer saved);

  const std::string path_;
  LiveTable& live_;
  std::atomic<bool> failing_ = false;
  std::jthread thread_;
};

}  // namespace enlist::serve
