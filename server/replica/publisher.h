// Decides which table is in service. Reads and writes on several threads each bring a state of the
// database, peers bring tables, and any of them may arrive late.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>

#include "common/base/clock.h"
#include "common/table/live_table.h"
#include "server/replica/state.h"

namespace enlist {

// The numbers are those of enlist.v1.GetStatusResponse.DatabaseState.
enum class DatabaseState : uint8_t { kInSync = 1, kUnreachable, kWrongDatabase, kWrongSchema };

struct Health {
  DatabaseState database = DatabaseState::kUnreachable;
  bool tried = false;
  std::string error = "not tried yet";
  Clock::Time last_sync = {};  // Before the first, the start.
  double seconds_since_sync = 0;
  // When any transaction last gave the replica the database's state, and whether that was just now.
  Clock::Time last_read = Clock::Time::min();
  bool confirmed = false;
  bool from_peer = false;  // Where the table in service comes from.
  std::map<std::string, std::string> damaged = {};
};

class Publisher {
 public:
  using StatePointer = std::shared_ptr<const State>;

  // With an empty `database_id`, it keeps to the database of the table in service.
  Publisher(LiveTable& live, std::string database_id, const Clock& clock)
      : live_(live), database_id_(std::move(database_id)), clock_(clock) {
    health_.last_sync = clock.Now();
  }

  // Refuses any database but this replica's.
  absl::Status CheckDatabase(const std::string& id) const;
  // `known` is what state() was before `next` was read.
  absl::Status Publish(const StatePointer& known, const StatePointer& next,
                       const Confirmation& confirmation);
  // Unless the database has just been read.
  void PublishFromPeer(const LiveTable::Version& version);
  // Keeps the outcome of a sync for health().
  void NoteSync(const absl::Status& outcome);

  // Null until the database has been read, even if a snapshot is in service.
  StatePointer state() const;
  Health health() const;

 private:
  // These need `mutex_`.
  bool IsConfirmed() const;
  void PutInService(const Confirmation& confirmation);  // The table of `state_`.

  LiveTable& live_;
  const std::string database_id_;
  const Clock& clock_;

  mutable std::mutex mutex_;
  StatePointer state_;
  Health health_;
  Clock::Time peer_table_came_;
};

}  // namespace enlist
