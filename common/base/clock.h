// Time, passed in. Code that takes a Clock is tested by advancing one, without waiting.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <stop_token>

namespace enlist {

class Clock {
 public:
  using Time = std::chrono::steady_clock::time_point;

  static const Clock& System() {
    static const auto* const kSystem = new Clock;
    return *kSystem;
  }

  virtual ~Clock() = default;

  virtual Time Now() const { return std::chrono::steady_clock::now(); }
  // The time of day, which can jump.
  virtual int64_t UnixMicros() const {
    return std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
  }
  // Returns at `deadline`, when `stop` says so, or once `changed` is notified and `done` holds.
  virtual void WaitUntil(Time deadline, std::condition_variable_any& changed,
                         std::unique_lock<std::mutex>& lock, const std::stop_token& stop,
                         const std::function<bool()>& done) const {
    changed.wait_until(lock, stop, deadline, done);
  }
};

}  // namespace enlist
