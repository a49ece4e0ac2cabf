// Keeps the table in a file, so that a replica or an AMF can start during an outage.
#pragma once

#include <string>
#include <thread>

#include "common/base/mutex.h"
#include "common/follow/log.h"
#include "common/table/live_table.h"

namespace enlist::follow {

// Puts the file's table in service if it can, and keeps the file up to date until it is destroyed.
// A failure costs nothing else: it is logged, and tried again.
class SnapshotFile {
 public:
  // `name` is what the log calls the file. An empty `path` is no file, and an empty `database_id`
  // is any database.
  SnapshotFile(std::string name, std::string path, const std::string& database_id, LiveTable& live,
               Log log);

  // Whether the last write failed.
  bool failing() const { return failing_; }
  // The last failure to read or to write, until a write has worked.
  std::string problem() const;
  // Writes for the last time, as its destructor does.
  void Stop() { thread_ = {}; }

 private:
  void Keep(const std::stop_token& stop, LiveTable::Version saved);
  // Whether there is a table to keep, and no file.
  bool IsGone() const;
  bool Save(const LiveTable::Version& version);
  void SetProblem(std::string problem);

  const std::string name_;
  const std::string path_;
  LiveTable& live_;
  const Log log_;
  std::atomic<bool> failing_ = false;
  mutable Mutex mutex_;
  std::string problem_ ABSL_GUARDED_BY(mutex_);
  std::jthread thread_;
};

}  // namespace enlist::follow
