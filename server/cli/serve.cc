#include <spdlog/spdlog.h>
#include <unistd.h>

#include <csignal>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/base/files.h"
#include "server/base/status.h"
#include "server/base/text.h"
#include "server/cli/commands.h"
#include "server/formats/policy_file.h"
#include "server/rpc/admin/writes.h"
#include "server/serve/flags.h"
#include "server/serve/http.h"
#include "server/serve/ports.h"
#include "server/serve/snapshot.h"

namespace enlist::serve {
namespace {

constexpr std::chrono::milliseconds kPoll{500};
constexpr unsigned kSecondsToStop = 9;

absl::StatusOr<Replica::Options> ReadOptions() {
  const std::string id = absl::AsciiStrToLower(FoldTyped(absl::GetFlag(FLAGS_database_id)));
  if (!id.empty() && (id.size() != 36 || id.find_first_not_of("0123456789abcdef-") != id.npos)) {
    return Invalid("--database_id", Quote(id) + " is not a UUID; `enlist migrate` prints the id");
  }
  const absl::Duration memory = absl::GetFlag(FLAGS_handset_memory);
  if (memory < absl::ZeroDuration() || memory > absl::Hours(87'600)) {
    return Invalid("--handset_memory", "must be from 0 to 87600h");
  }
  if (const int threads = absl::GetFlag(FLAGS_threads); threads < 1 || threads > 64) {
    return Invalid("--threads", "must be from 1 to 64");
  }
  return Replica::Options{id, memory};
}

absl::StatusOr<std::optional<Write>> ReadInitialPolicies(const std::string& path) {
  if (path.empty()) return std::nullopt;
  const auto read = [&]() -> absl::StatusOr<Write> {
    ASSIGN_OR_RETURN(const std::string content, ReadFile(path));
    ASSIGN_OR_RETURN(const v1::ApplyPoliciesRequest request, formats::ParsePolicyFile(content));
    return rpc::InitialWrite(request);
  };
  absl::StatusOr<Write> write = read();
  if (write.ok()) return *std::move(write);
  return absl::InvalidArgumentError(absl::StrCat("--initial_policies: ", write.status().message()));
}

// Returns whether there is nothing left to do. The file itself has passed every check, so a failure
// lies with the database, such as a missing grant, and may pass. `last` keeps it to one log line.
bool LoadInitialPolicies(const Write& write, store::Database& database, Replica& replica,
                         absl::Status& last) {
  // A look first, so that a usual start does not wait for the writers' lock.
  bool written = false;
  const absl::Status looked = database.Read([&](store::Transaction& transaction) {
    written = transaction.ReadHead().revision > 0;
    return absl::OkStatus();
  });
  if (!looked.ok()) return false;  // The sync that follows logs why.
  if (written) {
    spdlog::info("--initial_policies: not loaded, because the database has been written");
    return true;
  }
  const absl::StatusOr<std::string> outcome = replica.Apply(write);
  if (outcome.ok()) {
    spdlog::info("--initial_policies: {}", *outcome);
  } else if (std::exchange(last, outcome.status()) != outcome.status()) {
    spdlog::error("--initial_policies: not loaded yet: {}", std::string(last.message()));
  }
  return outcome.ok();
}

// Returns early only if the very first look finds a wrong schema, and nothing can be served anyway.
absl::Status Follow(const std::stop_token& stop, store::Database& database, Replica& replica,
                    std::optional<Write> initial) {
  bool may_give_up = replica.live().Get() == nullptr && absl::GetFlag(FLAGS_database_id).empty();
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
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return signals;
}

}  // namespace

absl::Status Serve() {
  const sigset_t stop_signals = BlockStopSignals();
  ASSIGN_OR_RETURN(const Replica::Options options, ReadOptions());
  ASSIGN_OR_RETURN(auto initial, ReadInitialPolicies(absl::GetFlag(FLAGS_initial_policies)));
  ASSIGN_OR_RETURN(const auto database, store::Database::Open(absl::GetFlag(FLAGS_database_url)));

  LiveTable live;
  const SnapshotKeeper snapshot(absl::GetFlag(FLAGS_snapshot_path), options.database_id, live);
  Replica replica(*database, live, options);
  std::atomic<bool> stopping = false;
  const auto ready = [&] { return !stopping && live.Get() != nullptr; };

  prometheus::Registry registry;
  rpc::Metrics metrics(registry);
  std::shared_ptr<void> http;  // It answers until the ports have drained.
  Ports ports(replica, metrics);
  RETURN_IF_ERROR(ports.Open(ready));
  ASSIGN_OR_RETURN(
      http, ServeHttp(absl::GetFlag(FLAGS_http_listen), {registry, replica, snapshot, ready}));
  spdlog::info("enlist {} listens for AMFs on {}, for operators on {}, and for HTTP on {}",
               ENLIST_VERSION, absl::GetFlag(FLAGS_listen), absl::GetFlag(FLAGS_admin_listen),
               absl::GetFlag(FLAGS_http_listen));

  absl::Status outcome;
  std::jthread follower([&](const std::stop_token& stop) {
    outcome = Follow(stop, *database, replica, std::move(initial));
    if (!outcome.ok()) kill(getpid(), SIGINT);
  });

  int signal = 0;
  sigwait(&stop_signals, &signal);
  stopping = true;
  spdlog::info("stopping");
  // Load balancers need a moment to see that this replica is not ready.
  if (signal == SIGTERM) absl::SleepFor(absl::GetFlag(FLAGS_shutdown_delay));
  // A hung name lookup or disk must not hold up the exit. Nothing unsaved is in memory.
  std::signal(SIGALRM, [](int) { _exit(EXIT_SUCCESS); });
  alarm(kSecondsToStop);
  follower = {};
  return outcome;
}

}  // namespace enlist::serve
