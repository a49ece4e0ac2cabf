#include "common/follow/follower.h"

#include <set>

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

Follower::Follower(Settings settings, const LiveTable::Version& kept, Clock::time_point since,
                   Publish publish, Log log)
    : settings_(std::move(settings)),
      publish_(std::move(publish)),
      log_(std::move(log)),
      from_file_(kept.table != nullptr),
      advanced_(since) {
  if (from_file_)
    held_ = {kept.table->database_id(), kept.table->revision(), kept.confirmation.micros};
  ShowStatus();
  seeker_ = std::jthread(std::bind_front(&Follower::Run, this));
}

bool Follower::WaitReady(std::chrono::milliseconds timeout) const {
  std::unique_lock lock(status_mutex_);
  return ready_.wait_for(lock, timeout, [&] { return status_.revision.has_value(); });
}

Follower::Status Follower::status() const {
  const std::lock_guard lock(status_mutex_);
  return status_;
}

void Follower::Run(const std::stop_token& stop) {
  pthread_setname_np(pthread_self(), "enlist");
  const std::shared_ptr<void> grpc = HoldGrpc();
  for (std::chrono::milliseconds pause = kFirstPause; !stop.stop_requested();) {
    const bool taken = Seek(stop);
    std::unique_lock lock(turn_);
    pause =
        taken ? kFirstPause
              : std::min(2 * pause, stream_ != nullptr ? kLongestPauseWithAStream : kLongestPause);
    while (stream_ != nullptr && !IsStale() && !stop.stop_requested()) {
      pause = kFirstPause;
      stream_ended_.wait_until(lock, stop, advanced_ + feed::kStaleAfter,
                               [&] { return stream_ == nullptr; });
    }
    if (IsStale() && !std::exchange(said_stale_, true)) {
      log_(Level::kWarning,
           absl::StrCat("revision ", held_->revision, " is stale: no server has confirmed it for ",
                        feed::kStaleAfter.count(), " s"));
    }
    // The jitter keeps a lost replica's followers from all asking the next one at once.
    stream_ended_.wait_for(lock, stop, pause * std::uniform_real_distribution(0.5, 1.0)(random_),
                           [&, before = stream_] { return stream_ != before; });
  }
  reader_ = {};
}

bool Follower::Seek(const std::stop_token& stop) {
  std::set<std::string> tried;
  const auto note = [&](const std::string& server, const absl::Status& problem) {
    tried.insert(server);
    const std::lock_guard lock(turn_);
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
  const std::lock_guard lock(turn_);
  std::erase_if(problems_, [&](const auto& problem) { return !tried.contains(problem.first); });
  ShowStatus();
  return false;
}

absl::Status Follower::Try(const Endpoint& endpoint, const std::stop_token& stop) {
  const auto watch = std::make_shared<Watch>();
  ASSIGN_OR_RETURN(const feed::Label offer, watch->Open(endpoint, settings_.tls, stop));
  {
    const std::lock_guard lock(turn_);
    RETURN_IF_ERROR(Judge(offer));
  }
  ASSIGN_OR_RETURN(const Watch::Update update, watch->Next(stop));

  std::jthread old_reader;  // It ends after the lock is free.
  const std::lock_guard lock(turn_);
  const feed::Label& label = update.label;
  RETURN_IF_ERROR(Judge(label));  // Again, since the old stream has gone on meanwhile.
  // Coming back to a replica that is cut off confirms nothing.
  const bool news = !held_ || !label.micros || label.in_sync ||
                    label.micros > held_->micros.value_or(0) || label.revision != held_->revision ||
                    label.database_id != held_->database_id;
  old_reader = std::exchange(reader_, std::jthread(std::bind_front(&Follower::Read, this), watch));
  stream_ = watch.get();
  followed_ = endpoint.name;
  problems_.clear();
  log_(Level::kInfo, absl::StrCat("following ", endpoint.name, ", with revision ", label.revision,
                                  " of database ", label.database_id));
  said_stale_ &= !news;
  Hold(update, news);
  return absl::OkStatus();
}

void Follower::Read(const std::stop_token& stop, const std::shared_ptr<Watch>& watch) {
  const absl::Status end = Catching([&]() -> absl::Status {
    while (true) {
      ASSIGN_OR_RETURN(const Watch::Update update, watch->Next(stop));
      const feed::Label& label = update.label;
      const std::lock_guard lock(turn_);
      RETURN_IF_ERROR(feed::Judge(std::nullopt, label, OnlyDatabase()));
      if (stream_ != watch.get()) return absl::CancelledError();
      const bool advanced = !label.micros || label.micros > held_->micros.value_or(0);
      if (label.revision != held_->revision) {
        log_(Level::kInfo, absl::StrCat("now at revision ", label.revision));
      }
      if (advanced && std::exchange(said_stale_, false)) {
        log_(Level::kInfo, absl::StrCat("revision ", label.revision, " is confirmed again"));
      }
      Hold(update, advanced);
    }
  });
  const std::lock_guard lock(turn_);
  if (stream_ != watch.get() || stop.stop_requested()) return;
  stream_ = nullptr;
  NoteProblem(followed_, end);
  stream_ended_.notify_all();
}

bool Follower::IsStale() const { return held_ && Clock::now() >= advanced_ + feed::kStaleAfter; }

absl::Status Follower::Judge(const feed::Label& offer) const {
  std::optional<feed::Held> held;
  if (held_) held = {*held_, IsStale(), stream_ != nullptr || settings_.is_replica, from_file_};
  return feed::Judge(held, offer, OnlyDatabase());
}

const std::string& Follower::OnlyDatabase() const {
  return settings_.is_replica && held_ ? held_->database_id : settings_.database_id;
}

void Follower::Hold(const Watch::Update& update, bool advanced) {
  held_ = update.label;
  from_file_ = false;
  if (advanced) {
    advanced_ = Clock::now();
    problems_.clear();
  }
  publish_({update.table, {update.label.micros}});
  ShowStatus();
}

void Follower::NoteProblem(const std::string& server, const absl::Status& problem) {
  last_problem_ = absl::StrCat(server, ": ", problem.message());
  // The words of a failed connection vary from try to try, so only its kind is a change of state.
  if (std::exchange(problems_[server], problem).code() != problem.code()) {
    log_(absl::IsFailedPrecondition(problem) ? Level::kError : Level::kWarning, last_problem_);
  }
  ShowStatus();
}

void Follower::ShowStatus() {
  Status status{.connected = stream_ != nullptr, .advanced = advanced_};
  if (held_) status.revision = held_->revision;
  if (!status.connected) status.error = last_problem_;
  for (const auto& [server, problem] : problems_) {  // What an operator must act on comes first.
    if (absl::IsFailedPrecondition(problem))
      status.error = absl::StrCat(server, ": ", problem.message());
  }
  const std::lock_guard lock(status_mutex_);
  status_ = std::move(status);
  ready_.notify_all();
}

}  // namespace enlist::follow
