// A private PostgreSQL cluster for one test.
#pragma once

#include <csignal>
#include <memory>
#include <string>

#include "tests/support/process.h"

namespace enlist::testing {

// The URL of the database "enlist" on these hosts.
std::string UrlOf(const Words& addresses);

class Postgres {
 public:
  struct StandbyOf {
    const Postgres& primary;
  };

  Postgres();  // Running when it returns.
  explicit Postgres(StandbyOf source);
  ~Postgres();

  // `environment` has words such as NAME=value.
  void Start(const Words& environment = {});
  void Stop();
  // Starts it again, after a Stop, as a new copy of its own former standby.
  void StartAs(StandbyOf source);
  // These reach every process of the cluster. A frozen one still accepts connections and packets.
  void Kill();
  void Freeze() { SignalAll(SIGSTOP); }
  void Thaw() { SignalAll(SIGCONT); }

  const std::string& address() const { return address_; }

  // Makes a database, runs `enlist migrate` on it, and returns its URL.
  std::string NewStore(const std::string& name = "enlist",
                       const std::string& program = ENLIST_BINARY) const;
  std::string Url(const std::string& database = "enlist") const;
  // Through psql: unaligned rows, or the error.
  Finished Sql(const std::string& sql, const std::string& database = "enlist") const;

  // The path of one of PostgreSQL's programs.
  static std::string Program(const std::string& name);

 private:
  // Returns the processes that the first one has started.
  std::vector<pid_t> SignalAll(int signal);

  TempDir directory_;
  std::string address_ = NewAddress();
  std::unique_ptr<Process> server_;
};

}  // namespace enlist::testing
