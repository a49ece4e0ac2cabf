// What a write does after it has waited for the store's lock in vain.
//
// A session whose client goes silent in the middle of a statement keeps its locks, and none of
// PostgreSQL's timeouts ends it. A role may end its own sessions, so the waiter does.
#pragma once

#include <atomic>
#include <cstdint>

#include "server/store/connection.h"

namespace enlist::store {

class LockHolders {
 public:
  // Logs who holds the lock, and ends each session that is stuck. Call it outside a transaction.
  void Inspect(Connection& connection);

  // Each wait is of a second or more.
  int64_t waits() const { return waits_; }
  int64_t ended_sessions() const { return ended_sessions_; }

 private:
  std::atomic<int64_t> waits_ = 0, ended_sessions_ = 0;
  std::atomic<std::chrono::steady_clock::time_point> next_log_;
};

}  // namespace enlist::store
