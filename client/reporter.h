// Tells a replica which table this AMF holds: when that changes, every 10 s, and at its end.
// Its thread also logs what enlist_add has counted.
#pragma once

#include <random>
#include <thread>

#include "client/tally.h"
#include "common/base/mutex.h"
#include "common/feed/digest.h"
#include "common/follow/follower.h"

namespace enlist::client {

class Reporter {
 public:
  struct ClientState {
    LiveTable::Pointer table;
    follow::Follower::Status status;
  };
  struct Dependencies {
    const Clock& clock;
    follow::Dial dial;
    follow::Log log;
    std::function<ClientState()> read_state;
  };

  Reporter(follow::Settings settings, Tally& tally, Dependencies dependencies);

  // Reports until `stop` says so, and then once more.
  void Run(const std::stop_token& stop);
  // For any thread, when `read_state` may see something new.
  void Wake();

 private:
  v1::ReportRequest Describe(const ClientState& state, bool closed);
  // On the stream's connection or, failing that, to the first replica that takes it.
  absl::Status Deliver(const v1::ReportRequest& report, const std::weak_ptr<follow::Stream>& stream,
                       const std::stop_token& stop);
  // There is no time to wait for a hung replica, so the stream's has only a head start on all.
  void DeliverLast(const v1::ReportRequest& report,
                   const std::weak_ptr<follow::Stream>& stream) const;
  void NoteOutcome(const absl::Status& outcome, bool failed_there_before);

  const follow::Settings settings_;
  Tally& tally_;
  const Dependencies dependencies_;
  std::mt19937 random_;
  v1::ReportRequest identity_;  // The fields that every report has.
  feed::Digester digester_;
  std::optional<follow::Endpoint> other_;  // The last that took a report which no stream did.
  bool logged_lost_ = false;

  Mutex mutex_;
  std::condition_variable_any woken_;
  bool is_woken_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace enlist::client
