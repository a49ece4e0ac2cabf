// The thread that keeps a shelf up to date, from whichever server answers.
#pragma once

#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "client/shelf.h"
#include "client/include/enlist/enlist.h"
#include "server/follow/watch.h"

namespace enlist::client {

class Follower {
 public:
  Follower(std::vector<std::string> servers, Tls tls);

  const std::shared_ptr<Shelf>& shelf() const { return shelf_; }
  bool WaitReady(std::chrono::milliseconds timeout) const;
  enlist_status status() const;

 private:
  using Clock = std::chrono::steady_clock;

  void Run(const std::stop_token& stop);
  // Until the stream ends. Returns whether it gave a table.
  bool Follow(const std::string& server, const std::stop_token& stop);
  void Confirm(std::shared_ptr<const Table> table);

  const std::vector<std::string> servers_;
  const Tls tls_;
  const std::shared_ptr<Shelf> shelf_ = std::make_shared<Shelf>();

  mutable std::mutex mutex_;
  mutable std::condition_variable_any changed_;
  enlist_status status_ = {};
  Clock::time_point confirmed_;
  std::jthread thread_;
};

}  // namespace enlist::client
