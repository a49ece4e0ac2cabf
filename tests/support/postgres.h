// A private PostgreSQL cluster for one test.
#pragma once

#include <memory>
#include <string>

#include "tests/support/process.h"

namespace enlist::testing {

class Postgres {
 public:
  Postgres();  // Running when it returns.
  ~Postgres();

  void Start();
  void Stop();

  // Makes a database, runs `enlist migrate` on it, and returns its URL.
  std::string NewStore(const std::string& name = "enlist") const;
  std::string Url(const std::string& database = "enlist") const;
  // Through psql: unaligned rows, or the error.
  Finished Sql(const std::string& sql, const std::string& database = "enlist") const;

  // The path of one of PostgreSQL's programs.
  static std::string Program(const std::string& name);

 private:
  TempDir directory_;
  std::string address_ = NewAddress();
  std::unique_ptr<Process> server_;
};

}  // namespace enlist::testing
