// PgBouncer in transaction mode, in front of one PostgreSQL.
#pragma once

#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/support/postgres.h"

namespace enlist::testing {

#define SKIP_WITHOUT_POOLER() \
  if (!HasProgram("pgbouncer")) GTEST_SKIP() << "skipped: pgbouncer is not installed"

class Pooler {
 public:
  // It has met its server when this returns.
  explicit Pooler(const Postgres& postgres, int server_connections = 20) {
    const std::string settings = directory_ / "pgbouncer.ini";
    WriteAll(settings, absl::StrCat("[databases]\nenlist = user=postgres host=",
                                    absl::StrReplaceAll(postgres.address(), {{":", " port="}}),
                                    "\n[pgbouncer]\nlisten_addr=",
                                    absl::StrReplaceAll(address, {{":", "\nlisten_port="}}),
                                    "\nunix_socket_dir=\nauth_type=any\npool_mode=transaction\n"
                                    "server_login_retry=1\ndefault_pool_size=",
                                    server_connections, "\n"));
    for (const std::string& path : {directory_.path(), settings}) {
      std::filesystem::permissions(path, std::filesystem::perms{0755});
    }
    process_.emplace(Words{"pgbouncer", settings}, true);
    if (!Eventually([&] {
          return Execute({Postgres::Program("psql"), "-X", UrlOf({address}), "-c", "SELECT"})
                     .code == 0;
        })) {
      throw std::runtime_error("PgBouncer did not start: " + process_->Output());
    }
  }

  const std::string address = NewAddress();

 private:
  const TempDir directory_;
  std::optional<Process> process_;
};

}  // namespace enlist::testing
