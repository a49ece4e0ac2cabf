#include "server/serve/serve.h"

#include <spdlog/spdlog.h>
#include <unistd.h>

#include <csignal>

#include "server/base/status.h"
#include "server/serve/http.h"
#include "server/serve/initial_policies.h"
#include "server/serve/logging.h"
#include "server/serve/ports.h"

namespace enlist::serve {
namespace {

constexpr std::chrono::milliseconds kPoll{500};
constexpr unsigned kSecondsToStop = 9;

// Returns early only if the very first look finds a wrong schema, and nothing can be served anyway.
absl::Status Follow(const std::stop_token& stop, store::Database& database, Replica& replica,
                    std::optional<Write> initial, bool pinned) {
  bool may_give_up = replica.live().Get() == nullptr && !pinned;
  absl::Status initial_failure;
  while (!stop.stop_requested()) {
    if (initial && LoadInitialPolicies(*initial, database, replica, initial_failure))
      initial.reset();
    absl::Status status = replica.Sync();
    if (std::exchange(may_give_up, false) &&
        replica.health().database == DatabaseState::kWrongSchema) {
      return status;
    }
    if (status.ok()) {
      database.AwaitChange(kPoll);
    } else {
      std::this_thread::sleep_for(kPoll);
    }
  }
  return absl::OkStatus();
}

// Call it before any thread starts, so that only sigwait ever sees these.
sigset_t BlockStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGHUP, SIG_IGN);  // What it would reload is reloaded anyway.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return signals;
}

}  // namespace

absl::Status Serve(const Options& options) {
  const sigset_t stop_signals = BlockStopSignals();
  RaiseDescriptorLimit();
  ASSIGN_OR_RETURN(auto initial, ReadInitialPolicies(options.initial_policies));
  ASSIGN_OR_RETURN(const auto database, store::Database::Open(options.database_url));

  LiveTable live;
  const follow::SnapshotFile snapshot("the snapshot", options.snapshot_path,
                                      options.replica.database_id, live, Log);
  Replica replica(*database, live, options.replica);
  std::atomic<bool> stopping = false;
  const auto ready = [&] { return !stopping && live.Get() != nullptr; };

  prometheus::Registry registry;
  rpc::Metrics metrics(registry);
  std::shared_ptr<void> http;  // It answers until the ports have drained.
  Ports ports(replica, metrics);
  RETURN_IF_ERROR(ports.Open(options, ready));
  ASSIGN_OR_RETURN(http,
                   ServeHttp(options.http_listen, {registry, replica, snapshot, ready}, metrics));
  spdlog::info("enlist {} listens for AMFs on {}, for operators on {}, and for HTTP on {}",
               ENLIST_VERSION, options.listen, options.admin_listen, options.http_listen);

  absl::Status outcome;
  std::jthread follower([&](const std::stop_token& stop) {
    outcome =
        Follow(stop, *database, replica, std::move(initial), !options.replica.database_id.empty());
    if (!outcome.ok()) kill(getpid(), SIGINT);
  });

  int signal = 0;
  sigwait(&stop_signals, &signal);
  stopping = true;
  spdlog::info("stopping");
  // Load balancers need a moment to see that this replica is not ready.
  if (signal == SIGTERM) absl::SleepFor(options.shutdown_delay);
  // A hung name lookup or disk must not hold up the exit. Nothing unsaved is in memory.
  std::signal(SIGALRM, [](int) { _exit(EXIT_SUCCESS); });
  alarm(kSecondsToStop);
  follower = {};
  return outcome;
}

}  // namespace enlist::serve
