#include "server/replica/replica.h"

#include <spdlog/spdlog.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace enlist {
namespace {

constexpr char kWrongDatabase[] = "WRONG_DATABASE";

DatabaseState StateOf(const absl::Status& status) {
  if (status.ok()) return DatabaseState::kInSync;
  const Violations violations = Violations::Of(status);
  for (const Violation& violation : violations.listed()) {
    if (violation.type == kWrongDatabase) return DatabaseState::kWrongDatabase;
    if (violation.type == store::kWrongSchema) return DatabaseState::kWrongSchema;
  }
  return DatabaseState::kUnreachable;
}

bool Contradicts(const Table& next, const Table& last) {
  return next.revision() < last.revision() ||
         (next.revision() == last.revision() && !next.ChangesSince(last).empty());
}

// Any write to a damaged country mends its rows, even one that changes no policy.
bool RepairDamage(const State& state, const std::set<Network>& countries, const Catalog& catalog,
                  store::Transaction& transaction) {
  bool repaired = false;
  for (const Network& name : countries) {
    if (!state.damaged.contains(name.ToString())) continue;
    transaction.RewriteCountry(name, catalog.CountryOf(name));
    repaired = true;
  }
  return repaired;
}

}  // namespace

absl::Status Replica::Sync() {
  absl::Status status = Read([](const State&, store::Transaction&) { return absl::OkStatus(); });
  const DatabaseState database = StateOf(status);
  const std::lock_guard lock(mutex_);
  if (!std::exchange(health_.tried, true) || database != health_.database) {
    if (status.ok()) {
      spdlog::info("in sync with database {}", state_->head.database_id);
    } else {
      spdlog::error("out of sync: {}", std::string(status.message()));
    }
  }
  health_.database = database;
  health_.error = std::string(status.message());
  if (status.ok()) health_.last_sync = std::chrono::steady_clock::now();
  return status;
}

absl::Status Replica::Read(const Reading& reading) {
  // These two are taken first, so that the view cannot be older.
  const StatePointer known = current();
  const LiveTable::Pointer serving = live_.Get();
  const auto start = std::chrono::steady_clock::now();
  return database_.Read([&](store::Transaction& transaction) -> absl::Status {
    ASSIGN_OR_RETURN(const StatePointer state, CatchUp(known, serving, transaction));
    RETURN_IF_ERROR(Publish(known, state, {transaction.CurrentAtMicros(), start}));
    return reading(*state, transaction);
  });
}

absl::StatusOr<Replica::StatePointer> Replica::Latest() {
  if (current() != nullptr && health().database != DatabaseState::kInSync) return current();
  absl::Status status = Read([](const State&, store::Transaction&) { return absl::OkStatus(); });
  if (StatePointer state = current()) return state;
  return status;
}

absl::StatusOr<std::string> Replica::Apply(const Write& write) {
  StatePointer known = current();
  const LiveTable::Pointer serving = live_.Get();
  Outcome outcome;
  Confirmation confirmation{.read_here = std::chrono::steady_clock::now()};
  const auto body = [&](store::Transaction& transaction) -> absl::Status {
    if (!write.validate_only) known = current();  // Other writes may have gone ahead of this one.
    ASSIGN_OR_RETURN(const StatePointer state, CatchUp(known, serving, transaction));
    ASSIGN_OR_RETURN(outcome, Execute(write, state, transaction));
    if (!write.validate_only) confirmation.read_here = std::chrono::steady_clock::now();
    confirmation.micros = transaction.CurrentAtMicros();
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(write.validate_only ? database_.Read(body)
                                      : database_.Write(body, write.still_wanted));
  Publish(known, outcome.state, confirmation).IgnoreError();  // It is stored all the same.
  return std::move(outcome.reply);
}

absl::StatusOr<Replica::Outcome> Replica::Execute(const Write& write, const StatePointer& state,
                                                  store::Transaction& transaction) const {
  const std::string& request_id = write.note.request_id;
  const bool remembers = !request_id.empty() && !write.validate_only;
  if (const auto first = remembers ? transaction.FindRequest(request_id) : std::nullopt) {
    if (first->fingerprint == write.fingerprint) return Outcome{state, first->reply};
    return Invalid("request_id",
                   absl::StrCat(Quote(request_id), " was used for another request; use a new id"));
  }

  ASSIGN_OR_RETURN(Edits edits, write.edits(*state, transaction));
  const std::set<Network> countries = CountriesOf(edits);
  const History history =
      std::bind_front(&store::Transaction::ReadHistory, &transaction, options_.handset_memory);
  const Review review{write.accepted, options_.strict && !write.lenient};
  ASSIGN_OR_RETURN(const Plan plan, PlanWrite(state->catalog, state->head.revision, history,
                                              std::move(edits), review));
  if (write.validate_only) return Outcome{state, write.reply(plan, state->head.revision)};

  Outcome outcome{state, ""};
  const bool repaired = RepairDamage(*state, countries, state->catalog, transaction);
  if (repaired) {
    outcome.state = std::make_shared<State>(LoadState(transaction.ReadHead(), transaction));
  }
  if (!plan.edits.empty()) {
    store::Head head =
        transaction.SaveRevision(outcome.state->head, state->catalog, plan, write.note);
    outcome.state = std::make_shared<State>(outcome.state->Next(std::move(head), plan.after));
  }
  outcome.reply = write.reply(plan, outcome.state->head.revision);
  if (remembers) transaction.SaveRequest(request_id, {write.fingerprint, outcome.reply});
  return outcome;
}

absl::Status Replica::CheckDatabase(const std::string& id) const {
  const LiveTable::Pointer serving = live_.Get();
  const std::string& expected = options_.database_id.empty() && serving != nullptr
                                    ? serving->database_id()
                                    : options_.database_id;
  if (!expected.empty() && id != expected) {
    return Refuse(absl::StatusCode::kFailedPrecondition,
                  {"database",
                   absl::StrFormat("has id %s, and this replica belongs to %s; correct "
                                   "--database_url, or confirm the switch with --database_id=%s",
                                   id, expected, id),
                   kWrongDatabase});
  }
  return absl::OkStatus();
}

absl::StatusOr<Replica::StatePointer> Replica::CatchUp(const StatePointer& known,
                                                       const LiveTable::Pointer& serving,
                                                       store::Transaction& transaction) {
  const store::Head head = transaction.ReadHead();
  RETURN_IF_ERROR(CheckDatabase(head.database_id));
  if (known != nullptr) {
    if (known->head == head) return known;
    if (auto next = ReplayRevisions(*known, head, transaction)) {
      return std::make_shared<const State>(*std::move(next));
    }
  }
  auto loaded = std::make_shared<const State>(LoadState(head, transaction));
  // A snapshot or a damaged state is always loaded anew, so there only the tables can tell.
  if ((known != nullptr && known->damaged.empty()) ||
      (serving != nullptr && Contradicts(*loaded->table, *serving))) {
    spdlog::warn(
        "the database's revision {} does not follow from revision {} here, as after a restore, a "
        "failover or an edit in SQL; serving what the database has",
        head.revision, known != nullptr ? known->head.revision : serving->revision());
  }
  return loaded;
}

absl::Status Replica::Publish(const StatePointer& known, const StatePointer& next,
                              const Confirmation& confirmation) {
  const std::lock_guard lock(mutex_);
  // A peer's table may have come during the first read.
  RETURN_IF_ERROR(CheckDatabase(next->head.database_id));
  health_.last_read = std::chrono::steady_clock::now();
  if (next == state_) {
    if (confirmation.read_here > live_.version().confirmation.read_here) PutInService(confirmation);
    return absl::OkStatus();
  }
  // If another thread has published since `known`, the later revision stays.
  if (state_ != known && state_->head.revision >= next->head.revision) return absl::OkStatus();
  if (next->damaged != health_.damaged) {
    for (const auto& [country, reason] : next->damaged) {
      spdlog::error("serving {} as its last revision left it, because of invalid rows in {}",
                    country, reason);
    }
    if (next->damaged.empty()) spdlog::info("all stored rows are valid again");
  }
  health_.damaged = next->damaged;
  state_ = next;
  PutInService(confirmation);
  return absl::OkStatus();
}

void Replica::PutInService(const Confirmation& confirmation) {
  const LiveTable::Pointer serving = live_.Get();
  // A read that began before a peer's table came may be behind it. The next one cannot be.
  if (health_.from_peer && confirmation.read_here < peer_table_came_ &&
      state_->head.revision < serving->revision()) {
    return;
  }
  health_.from_peer = false;
  live_.Set(state_->table, confirmation);
  if (serving != state_->table) spdlog::info("serving revision {}", state_->head.revision);
}

void Replica::ServeFromPeer(const LiveTable::Version& version) {
  const std::lock_guard lock(mutex_);
  // The database may have been read while the peer's table was on its way.
  if (health_.IsConfirmed() || !CheckDatabase(version.table->database_id()).ok()) return;
  if (live_.Get() != version.table) peer_table_came_ = std::chrono::steady_clock::now();
  health_.from_peer = true;
  live_.Set(version.table, version.confirmation);
}

Replica::StatePointer Replica::current() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

Health Replica::health() const {
  const std::lock_guard lock(mutex_);
  return health_;
}

}  // namespace enlist
