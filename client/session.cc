#include "client/session.h"

#include <cstdio>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "client/host.h"
#include "common/base/wait.h"

namespace enlist::client {
namespace {

static_assert(ENLIST_LEVEL_WARNING == static_cast<int>(follow::Level::kWarning) &&
              ENLIST_LEVEL_ERROR == static_cast<int>(follow::Level::kError));

// A server's words must not start another line in the host's log.
std::string OneLine(std::string text) {
  std::ranges::replace_if(text, absl::ascii_iscntrl, ' ');
  return text;
}

}  // namespace

Session::Session(const follow::Settings& settings, enlist_log_fn* log, void* context) {
  const SignalsBlocked blocked;
  const follow::Log say = [this, log, context](follow::Level level, const std::string& line) {
    const MutexLock lock(log_mutex_);
    if (log == nullptr || is_muted_) return;
    log(context, static_cast<enlist_level>(level), OneLine(line).c_str());
  };
  // A daemon changes its directory.
  const std::string path =
      settings.cache_file.empty() ? "" : std::filesystem::absolute(settings.cache_file);
  cache_.emplace("the cache file", path, settings.database_id, for_cache_, say);
  if (LiveTable::Pointer table = for_cache_.Get()) tables_->Put(std::move(table));
  const auto publish = [this](const LiveTable::Version& version) {
    for_cache_.Set(version.table, version.confirmation);
    tables_->Put(version.table);
  };
  const Clock& clock = Clock::System();
  const follow::Dial dial = follow::DialWithGrpc(settings);
  const auto read_state = [this] { return Reporter::ClientState{for_cache_.Get(), FullStatus()}; };
  reporter_.emplace(settings, tally_, Reporter::Dependencies{clock, dial, say, read_state});
  follower_.emplace(
      settings, for_cache_.version(), clock.Now(),
      follow::Follower::Dependencies{clock, dial, publish, say, [this] { reporter_->Wake(); }});
  reporting_ = std::jthread([this](const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), "enlist");
    do {
      try {
        return reporter_->Run(stop);
      } catch (const std::exception&) {  // A lack of memory or of threads, which may pass.
        SleepFor(std::chrono::seconds(1), stop);
      }
    } while (!stop.stop_requested());
  });
  Enter(this);
}

Session::~Session() {
  Stop();
  Leave(this);
}

void Session::Stop() {
  std::call_once(stopped_, [this] {
    reporting_ = {};
    follower_->Stop();
    cache_->Stop();
  });
}

follow::Follower::Status Session::FullStatus() const {
  follow::Follower::Status status = follower_->status();
  if (status.error.empty()) status.error = cache_->problem();
  return status;
}

enlist_status Session::status() const {
  const auto [revision, connected, age, error, stream] = FullStatus();
  enlist_status status = {revision.has_value(),
                          connected,
                          revision.value_or(0),
                          revision ? age / std::chrono::milliseconds(1) : -1,
                          {}};
  std::snprintf(status.error, sizeof status.error, "%s", OneLine(error).c_str());
  return status;
}

}  // namespace enlist::client
