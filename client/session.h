// What one enlist_client is made of: a follower, its cache file, the tables that lookups use, and
// the reports.
#pragma once

#include <memory>

#include "client/reporter.h"
#include "client/shared_tables.h"
#include "common/base/mutex.h"
#include "common/follow/follower.h"
#include "common/follow/snapshot_file.h"
#include "enlist/enlist.h"

namespace enlist::client {

class Session {
 public:
  Session(const follow::Settings& settings, enlist_log_fn* log, void* context);
  ~Session();

  // Ends the threads. All else goes on working, with the last table.
  void Stop();
  void Mute() { is_muted_ = true; }

  const std::shared_ptr<SharedTables>& tables() const { return tables_; }
  Tally& tally() { return tally_; }
  bool WaitReady(std::chrono::milliseconds timeout) const { return follower_->WaitReady(timeout); }
  enlist_status status() const;

 private:
  follow::Follower::Status FullStatus() const;

  Tally tally_;
  Mutex log_mutex_;  // The host's log function gets one call at a time.
  std::atomic<bool> is_muted_ = false;
  std::once_flag stopped_;
  const std::shared_ptr<SharedTables> tables_ = std::make_shared<SharedTables>();
  LiveTable for_cache_;
  std::optional<Reporter> reporter_;
  // These end from the last: the closing report uses the stream, and the file gets the last table.
  std::optional<follow::SnapshotFile> cache_;
  std::optional<follow::Follower> follower_;
  std::jthread reporting_;
};

}  // namespace enlist::client
