#include "absl/time/clock.h"
#include "common/feed/freshness.h"
#include "server/cli/shared_flags.h"
#include "server/replica/mend.h"
#include "server/store/database.h"

namespace enlist::cli {
namespace {

void AwaitPrimary(const store::Database& database, absl::Duration wait) {
  const absl::Time deadline = absl::Now() + wait;
  for (bool first = true; absl::Now() < deadline && database.hosts().MayGainAPrimary();
       first = false) {
    if (first) {
      spdlog::warn("the database does not answer, or takes no writes; waiting up to {}",
                   absl::FormatDuration(wait));
    }
    absl::SleepFor(absl::Milliseconds(500));
  }
}

struct MigrateCommand : DatabaseCommand {
  const absl::Duration& database_wait = flags.Add<absl::Duration>(
      "database_wait", "How long to wait for a database that is down or a standby.",
      {.default_text = "0"});
  const bool& existing = flags.Add<bool>("existing", "Upgrade a schema, and refuse to create one.");
  const std::string& typed_id =
      flags.Add("database_id", "Upgrade only the database with this id.", {.not_empty = true});
  const bool& new_id = flags.Add<bool>(
      "new_database_id", "Give a copy of a database, such as for staging, an id of its own.");

  absl::Status Migrate() const {
    ASSIGN_OR_RETURN(const std::string id,
                     InField("--database_id", feed::ParseDatabaseId(typed_id)));
    ASSIGN_OR_RETURN(const auto database, store::Database::Open(database_url));
    AwaitPrimary(*database, database_wait);
    ASSIGN_OR_RETURN(
        const int applied,
        database->Migrate({.existing = existing, .database_id = id, .new_database_id = new_id},
                          MendMarks));
    return database->Read([&](store::Transaction& transaction) {
      const store::Head head = transaction.ReadHead();
      spdlog::info("applied {} migration{}; database {} is ready at revision {}", applied,
                   applied == 1 ? "" : "s", head.database_id, head.revision);
      return absl::OkStatus();
    });
  }

  Exit Run() const {
    return RunWithLog([this] { return Migrate(); });
  }
};

const bool kMigrate =
    Register<MigrateCommand>("migrate", "Create or upgrade the schema in PostgreSQL.");

}  // namespace
}  // namespace enlist::cli
