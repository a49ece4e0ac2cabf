#include <spdlog/spdlog.h>

#include "server/base/status.h"
#include "server/cli/command.h"
#include "server/cli/flags.h"
#include "server/store/database.h"

namespace enlist::cli {
namespace {

absl::Status Migrate(const std::string& /*argument*/) {
  ASSIGN_OR_RETURN(const auto database, store::Database::Open(absl::GetFlag(FLAGS_database_url)));
  ASSIGN_OR_RETURN(const int applied, database->Migrate());
  return database->Read([&](store::Transaction& transaction) {
    const store::Head head = transaction.ReadHead();
    spdlog::info("applied {} migration{}; database {} is ready at revision {}", applied,
                 applied == 1 ? "" : "s", head.database_id, head.revision);
    return absl::OkStatus();
  });
}

const bool kMigrate = Register("migrate", {.summary = "Create or upgrade the schema.",
                                           .flags = {"database_url", "log_format"},
                                           .logs = true,
                                           .run = Migrate});

}  // namespace
}  // namespace enlist::cli
