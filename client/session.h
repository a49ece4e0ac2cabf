// What one enlist_client is made of: a follower, its cache file, and the tables that readers use.
#pragma once

#include <memory>
#include <mutex>

#include "client/shared_tables.h"
#include "common/follow/follower.h"
#include "common/follow/snapshot_file.h"
#include "enlist/enlist.h"

namespace enlist::client {

class Session {
 public:
  Session(const follow::Settings& settings, enlist_log_fn* log, void* context);

  const std::shared_ptr<SharedTables>& tables() const { return tables_; }
  bool WaitReady(std::chrono::milliseconds timeout) const { return follower_->WaitReady(timeout); }
  enlist_status status() const;

 private:
  std::mutex log_mutex_;
  const std::shared_ptr<SharedTables> tables_ = std::make_shared<SharedTables>();
  LiveTable for_cache_;
  // The follower ends first, so that the file gets its last table.
  std::optional<follow::SnapshotFile> cache_;
  std::optional<follow::Follower> follower_;
};

}  // namespace enlist::client
