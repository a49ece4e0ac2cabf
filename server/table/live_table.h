// The table in service, and its replacement while others read.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>

#include "server/table/table.h"

namespace enlist {

class LiveTable {
 public:
  using Pointer = std::shared_ptr<const Table>;

  // One thread's hold on the table. It takes the lock once for each new table, so between writes a
  // read is one atomic load.
  class Reader {
   public:
    explicit Reader(const LiveTable& live) : live_(live) {}

    // Null before the first table. Valid until the next call.
    const Table* Get() {
      if (live_.address_.load(std::memory_order_acquire) != held_.get()) held_ = live_.Get();
      return held_.get();
    }

   private:
    const LiveTable& live_;
    Pointer held_;
  };

  void Set(Pointer table) {
    {
      const std::lock_guard lock(mutex_);
      table_.swap(table);  // The old one is freed outside the lock.
      address_.store(table_.get(), std::memory_order_release);
    }
    changed_.notify_all();
  }

  // Null before the first table.
  Pointer Get() const {
    const std::lock_guard lock(mutex_);
    return table_;
  }

  // The table in service, once it is not `seen` or `timeout` has passed.
  Pointer Await(const Pointer& seen, std::chrono::milliseconds timeout) const {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, timeout, [&] { return table_ != seen; });
    return table_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::condition_variable changed_;
  Pointer table_;
  std::atomic<const Table*> address_ = nullptr;
};

}  // namespace enlist
