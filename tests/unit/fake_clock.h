#pragma once

#include <atomic>

#include "common/base/clock.h"

namespace enlist {

// It stands still until a test advances it.
class FakeClock final : public Clock {
 public:
  void Advance(std::chrono::nanoseconds time) { now_ = Now() + time; }

  Time Now() const override { return now_; }
  void WaitUntil(Time deadline, std::condition_variable_any& changed,
                 std::unique_lock<std::mutex>& lock, const std::stop_token& stop,
                 const std::function<bool()>& done) const override {
    while (!done() && Now() < deadline && !stop.stop_requested()) {
      waiting_until_ = deadline;
      changed.wait_for(lock, std::chrono::microseconds(100));
    }
    waiting_until_ = Time();
  }

  // Whether the one thread that waits on this clock has done all that is due.
  bool IsAwaited() const { return waiting_until_.load() > Now(); }

 private:
  std::atomic<Time> now_ = Time(std::chrono::hours(1));
  mutable std::atomic<Time> waiting_until_;
};

}  // namespace enlist
