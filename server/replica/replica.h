// One process's copy of the store. It syncs with the database, and every write goes through it.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "server/replica/publisher.h"
#include "server/replica/write.h"
#include "server/store/database.h"

namespace enlist {

struct Written {
  std::string reply;
  bool replayed = false;  // It is the stored reply to an earlier request with this id.
};

class Replica {
 public:
  using StatePointer = Publisher::StatePointer;
  using Reading = std::function<absl::Status(const State&, store::Transaction&)>;

  // The reply is stored with the request id, and so is made before COMMIT.
  using MakeReply = std::function<std::string(const Plan&, int64_t revision)>;

  // With an empty `database_id`, it keeps to the database of the table in service.
  Replica(store::Database& database, LiveTable& live, std::string database_id, const Clock& clock)
      : database_(database),
        live_(live),
        clock_(clock),
        publisher_(live, std::move(database_id), clock) {}

  // Catches up with the database, and keeps the outcome for health().
  absl::Status Sync();
  // Runs `reading` on the database's present state. All that an operator is told of the store comes
  // through here, and only the whole primary of this replica's own database will do.
  absl::Status Read(const Reading& reading);
  // The same for one who needs only the state.
  absl::StatusOr<StatePointer> Latest();
  // The one path of every write: lock, catch up, plan, store, commit, publish.
  absl::StatusOr<Written> Apply(const Write& write, const MakeReply& reply);
  // The same as far as the plan, and without the lock. A refusal is in the plan.
  absl::StatusOr<Plan> DryRun(const Write& write, Listing listing);
  // Answers AMFs from a peer's table until the database is read again. Operators never see it.
  void ServeFromPeer(const LiveTable::Version& version) { publisher_.PublishFromPeer(version); }

  // The last state that was read, or null.
  StatePointer state() const { return publisher_.state(); }
  const LiveTable& live() const { return live_; }
  Health health() const { return publisher_.health(); }

 private:
  absl::StatusOr<StatePointer> CatchUp(const StatePointer& known, const LiveTable::Pointer& serving,
                                       store::Transaction& transaction);

  store::Database& database_;
  LiveTable& live_;
  const Clock& clock_;
  Publisher publisher_;
};

}  // namespace enlist
