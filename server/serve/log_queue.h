// Lines on their way to standard error. A thread of its own writes them, so when nobody reads them
// only that thread waits. Lines that find the queue full are dropped and counted.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <string>

namespace enlist::serve {

class LogQueue {
 public:
  // It is never destroyed, because its thread may be stuck in a write when the process ends.
  static LogQueue& Get();

  void Add(std::string line);
  // Waits until every line is written, or for a second.
  void Flush();

 private:
  LogQueue();
  void Run();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::string> lines_;  // With the one that is being written.
  size_t octets_ = 0;
};

}  // namespace enlist::serve
