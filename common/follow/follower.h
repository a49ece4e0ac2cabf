// Keeps the freshest table that it can reach, by the rules of feed/freshness.h.
//
// One thread reads the stream that is followed. Another looks for a better one while there is no
// stream or the table is stale, so looking never holds up an update.
#pragma once

#include <chrono>
#include <condition_variable>
#include <map>
#include <random>
#include <string>
#include <thread>

#include "common/base/clock.h"
#include "common/base/mutex.h"
#include "common/follow/log.h"
#include "common/follow/stream.h"
#include "common/table/live_table.h"

namespace enlist::follow {

class Follower {
 public:
  // Gets each table, and the same one again at each heartbeat. The calls take turns.
  using Publish = std::function<void(const LiveTable::Version&)>;

  struct Status {
    std::optional<int64_t> revision = {};  // Once there is a table.
    bool connected = false;
    std::chrono::nanoseconds age = {};  // Since the table's time last advanced, or it was got.
    std::string error = {};
    std::weak_ptr<Stream> stream = {};  // While it is connected.
  };

  // All that a follower calls.
  struct Dependencies {
    const Clock& clock;
    Dial dial;
    Publish publish;
    Log log;
    std::function<void()> status_changed = [] {};
  };

  // It starts with the table of `kept`, if that has one, as last confirmed at `since`.
  Follower(Settings settings, const LiveTable::Version& kept, Clock::Time since,
           Dependencies dependencies);

  bool WaitReady(std::chrono::milliseconds timeout) const;
  Status status() const;
  // Ends its threads, as its destructor does.
  void Stop() { seeker_ = {}; }

 private:
  void Run(const std::stop_token& stop);
  // One round of the servers. Returns whether it has taken a stream.
  bool Seek(const std::stop_token& stop);
  absl::Status Try(const Endpoint& endpoint, const std::stop_token& stop);
  void Read(const std::stop_token& stop, const std::shared_ptr<Stream>& stream);

  bool IsStale() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return held_.IsStale(clock_.Now()); }
  absl::Status Judge(const feed::Label& offer) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  const std::string& OnlyDatabase() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Hold(feed::Held next, const Stream::Update& update) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void NoteProblem(const std::string& server, const absl::Status& problem)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void UpdateStatus() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const Settings settings_;
  const Clock& clock_;
  const Dial dial_;
  const Publish publish_;
  const Log log_;
  const std::function<void()> status_changed_;
  std::minstd_rand random_{std::random_device()()};

  // Held for each change of state, with its calls of `publish_` and `log_`.
  Mutex mutex_;
  std::condition_variable_any stream_ended_;
  feed::Held held_ ABSL_GUARDED_BY(mutex_);
  bool logged_stale_ ABSL_GUARDED_BY(mutex_) = false;
  Stream* stream_ ABSL_GUARDED_BY(mutex_) = nullptr;
  std::string followed_ ABSL_GUARDED_BY(mutex_);
  // By server, since the table last advanced.
  std::map<std::string, absl::Status> problems_ ABSL_GUARDED_BY(mutex_);
  std::string last_problem_ ABSL_GUARDED_BY(mutex_);

  // A lock of its own, so that asking waits for no callback, and a callback may ask.
  mutable Mutex status_mutex_;
  mutable std::condition_variable ready_;
  Status status_ ABSL_GUARDED_BY(status_mutex_);
  Clock::Time status_advanced_ ABSL_GUARDED_BY(status_mutex_);

  std::jthread reader_;  // For `seeker_` to start and to end.
  std::jthread seeker_;
};

}  // namespace enlist::follow
