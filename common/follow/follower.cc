#include "common/follow/follower.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/follow/channel.h"

namespace enlist::follow {
namespace {

constexpr std::chrono::milliseconds kFirstPause{50};
constexpr std::chrono::milliseconds kLongestPause{2000};
// In a database outage every follower is stale, and asks every replica in vain.
constexpr std::chrono::milliseconds kLongestPauseWithAStream{4000};

// For a lack of memory or of threads. The old table stays.
template <typename Step>
auto Catching(const Step& step) -> decltype(step()) {
  try {
    return step();
  } catch (const std::exception& error) {
    return absl::ResourceExhaustedError(error.what());
  }
}

}  // namespace

Follower::Follower(Settings settings, const LiveTable::Version& kept, Clock::Time since,
                   Dependencies dependencies)
    : settings_(std::move(settings)),
      clock_(dependencies.clock),
      dial_(std::move(dependencies.dial)),
      publish_(std::move(dependencies.publish)),
      log_(std::move(dependencies.log)),
      status_changed_(std::move(dependencies.status_changed)) {
  if (kept.table != nullptr) {
    const feed::Label label{kept.table->database_id(), kept.table->revision(),
                            kept.confirmation.micros};
    held_ = {label, since};
  }
  UpdateStatus();
  seeker_ = std::jthread(std::bind_front(&Follower::Run, this));
}

bool Follower::WaitReady(std::chrono::milliseconds timeout) const {
  MutexLock lock(status_mutex_);
  return ready_.wait_for(lock, timeout, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(status_mutex_) {
    return status_.revision.has_value();
  });
}

Follower::Status Follower::status() const {
  const MutexLock lock(status_mutex_);
  Status status = status_;
  status.age = clock_.Now() - status_advanced_;
  return status;
}

void Follower::Run(const std::stop_token& stop) {
  pthread_setname_np(pthread_self(), "enlist");
  std::shared_ptr<void> grpc;
  for (std::chrono::milliseconds pause = kFirstPause; !stop.stop_requested();) {
    if (grpc == nullptr) grpc = Catching(HoldGrpc).value_or(nullptr);
    const bool taken = Seek(stop);
    MutexLock lock(mutex_);
    pause =
        taken ? kFirstPause
              : std::min(2 * pause, stream_ != nullptr ? kLongestPauseWithAStream : kLongestPause);
    while (stream_ != nullptr && !IsStale() && !stop.stop_requested()) {
      pause = kFirstPause;
      clock_.WaitUntil(held_.advanced + feed::kStaleAfter, stream_ended_, lock, stop,
                       [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return stream_ == nullptr; });
    }
    if (IsStale() && !std::exchange(logged_stale_, true)) {
      log_(Level::kWarning, absl::StrCat("revision ", held_.label->revision,
                                         " is stale: no server has confirmed it for ",
                                         feed::kStaleAfter.count(), " s"));
    }
    // The jitter keeps a lost replica's followers from all asking the next one at once.
    const auto jittered = pause * std::uniform_int_distribution(500, 1000)(random_) / 1000;
    clock_.WaitUntil(clock_.Now() + jittered, stream_ended_, lock, stop,
                     [&, before = stream_]()
                         ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return stream_ != before; });
  }
  reader_ = {};
}

bool Follower::Seek(const std::stop_token& stop) {
  std::set<std::string> tried;
  const auto note = [&](const std::string& server, const absl::Status& problem) {
    tried.insert(server);
    const MutexLock lock(mutex_);
    if (!stop.stop_requested()) NoteProblem(server, problem);
  };
  for (const std::string& server : settings_.ServerList()) {
    absl::StatusOr<std::vector<Endpoint>> endpoints =
        Catching([&] { return Resolve(server, stop); });
    if (!endpoints.ok()) {
      note(server, endpoints.status());
      continue;
    }
    std::ranges::shuffle(*endpoints, random_);  // So that followers spread over the replicas.
    for (const Endpoint& endpoint : *endpoints) {
      if (stop.stop_requested()) return false;
      // The one that is followed too, since behind a balancer it may lead to another replica.
      const absl::Status outcome = Catching([&] { return Try(endpoint, stop); });
      if (outcome.ok()) return true;
      note(endpoint.name, outcome);
    }
  }
  const MutexLock lock(mutex_);
  std::erase_if(problems_, [&](const auto& problem) { return !tried.contains(problem.first); });
  UpdateStatus();
  return false;
}

absl::Status Follower::Try(const Endpoint& endpoint, const std::stop_token& stop) {
  ASSIGN_OR_RETURN(const std::shared_ptr<Stream> stream, dial_(endpoint));
  ASSIGN_OR_RETURN(const feed::Label offer, stream->Peek(stop));
  {
    const MutexLock lock(mutex_);
    RETURN_IF_ERROR(Judge(offer));
  }
  ASSIGN_OR_RETURN(const Stream::Update update, stream->Next(stop));

  std::jthread old_reader;  // It ends after the lock is free.
  const MutexLock lock(mutex_);
  const feed::Label& label = update.label;
  RETURN_IF_ERROR(Judge(label));  // Again, since the old stream has gone on meanwhile.
  old_reader = std::exchange(reader_, std::jthread(std::bind_front(&Follower::Read, this), stream));
  stream_ = stream.get();
  followed_ = endpoint.name;
  problems_.clear();
  log_(Level::kInfo, absl::StrCat("following ", endpoint.name, ", with revision ", label.revision,
                                  " of database ", label.database_id));
  Hold(held_.Taken(label, clock_.Now()), update);
  logged_stale_ &= IsStale();
  return absl::OkStatus();
}

void Follower::Read(const std::stop_token& stop, const std::shared_ptr<Stream>& stream) {
  const absl::Status end = Catching([&]() -> absl::Status {
    while (true) {
      ASSIGN_OR_RETURN(const Stream::Update update, stream->Next(stop));
      const feed::Label& label = update.label;
      const MutexLock lock(mutex_);
      if (stream_ != stream.get()) return absl::CancelledError();
      RETURN_IF_ERROR(held_.JudgeUpdate(label, OnlyDatabase()));
      if (label.revision != held_.label->revision) {
        log_(Level::kInfo, absl::StrCat("now at revision ", label.revision));
      }
      Hold(held_.Updated(label, clock_.Now()), update);
      if (!IsStale() && std::exchange(logged_stale_, false)) {
        log_(Level::kInfo, absl::StrCat("revision ", label.revision, " is confirmed again"));
      }
    }
  });
  const MutexLock lock(mutex_);
  if (stream_ != stream.get() || stop.stop_requested()) return;
  stream_ = nullptr;
  NoteProblem(followed_, end);
  stream_ended_.notify_all();
}

absl::Status Follower::Judge(const feed::Label& offer) const {
  return held_.Judge(offer, OnlyDatabase(), stream_ != nullptr || settings_.is_replica,
                     clock_.Now(), clock_.UnixMicros());
}

const std::string& Follower::OnlyDatabase() const {
  return settings_.is_replica && held_.label ? held_.label->database_id : settings_.database_id;
}

void Follower::Hold(feed::Held next, const Stream::Update& update) {
  if (next.advanced != held_.advanced) problems_.clear();
  held_ = std::move(next);
  publish_({update.table, {update.label.micros}});
  UpdateStatus();
}

void Follower::NoteProblem(const std::string& server, const absl::Status& problem) {
  last_problem_ = absl::StrCat(server, ": ", problem.message());
  // The words of a failed connection vary from try to try, so only its kind is a change of state.
  if (std::exchange(problems_[server], problem).code() != problem.code()) {
    log_(absl::IsFailedPrecondition(problem) ? Level::kError : Level::kWarning, last_problem_);
  }
  UpdateStatus();
}

void Follower::UpdateStatus() {
  Status status{.connected = stream_ != nullptr};
  if (held_.label) status.revision = held_.label->revision;
  if (status.connected) {
    status.stream = stream_->weak_from_this();
  } else {
    status.error = last_problem_;
  }
  for (const auto& [server, problem] : problems_) {  // What an operator must act on comes first.
    if (absl::IsFailedPrecondition(problem))
      status.error = absl::StrCat(server, ": ", problem.message());
  }
  {
    const MutexLock lock(status_mutex_);
    status_ = std::move(status);
    status_advanced_ = held_.advanced;
    ready_.notify_all();
  }
  status_changed_();
}

}  // namespace enlist::follow
