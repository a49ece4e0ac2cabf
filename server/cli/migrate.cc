#include <spdlog/spdlog.h>

#include "server/base/status.h"
#include "server/cli/commands.h"
#include "server/serve/flags.h"
#include "server/store/database.h"

namespace enlist::serve {

absl::Status Migrate() {
  ASSIGN_OR_RETURN(const auto database, store::Database::Open(absl::GetFlag(FLAGS_database_url)));
  ASSIGN_OR_RETURN(const int applied, database->Migrate());
  return database->Read([&](store::Transaction& transaction) {
    const store::Head head = transaction.ReadHead();
    spdlog::info("applied {} migration{}; database {} is ready at revision {}", applied,
                 applied == 1 ? "" : "s", head.database_id, head.revision);
    return absl::OkStatus();
  });
}

}  // namespace enlist::serve
