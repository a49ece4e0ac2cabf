#include "tests/support/postgres.h"

#include <unistd.h>

#include <csignal>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace enlist::testing {
namespace {

void Require(const Finished& finished) {
  if (finished.code != 0) throw std::runtime_error(finished.output);
}

}  // namespace

Postgres::Postgres() {
  if (geteuid() == 0) Require(Execute({"chown", "postgres", directory_.path()}));
  // initdb takes ten times as long as a copy, so the first test keeps its result for the others.
  const std::string kept = absl::StrCat(ENLIST_BINARY, ".initdb-", geteuid(), "-",
                                        std::hash<std::string>()(Program("initdb")));
  if (std::filesystem::exists(kept)) {
    Require(Execute({"cp", "-a", kept, directory_ / "data"}));
  } else {
    Require(Execute({Program("initdb"), "-D", directory_ / "data", "-U", "postgres", "-A", "trust",
                     "-E", "UTF8", "--no-locale", "--no-sync"},
                    true));
    const std::string copy = absl::StrCat(kept, ".", getpid());
    Require(Execute({"cp", "-a", directory_ / "data", copy}));
    if (std::rename(copy.c_str(), kept.c_str()) != 0) std::filesystem::remove_all(copy);
  }
  Start();
}

Postgres::~Postgres() {
  if (server_ == nullptr) return;
  server_->Signal(SIGQUIT);
  server_->Wait();
}

void Postgres::Start() {
  const std::pair<std::string, std::string> host_port = absl::StrSplit(address_, ':');
  server_ = std::make_unique<Process>(
      Words{Program("postgres"), "-D", directory_ / "data", "-h", host_port.first, "-p",
            host_port.second, "-k", "", "-c", "fsync=off", "-c", "shared_buffers=32MB"},
      true);
  if (!Eventually([&] { return Sql("SELECT", "postgres").code == 0; })) {
    throw std::runtime_error("PostgreSQL did not start: " + server_->Output());
  }
}

void Postgres::Stop() {
  server_->Signal(SIGINT);
  server_->Wait();
}

std::string Postgres::NewStore(const std::string& name) const {
  Require(Sql("CREATE DATABASE " + name, "postgres"));
  Require(Execute({ENLIST_BINARY, "migrate", "--database_url=" + Url(name)}));
  return Url(name);
}

std::string Postgres::Url(const std::string& database) const {
  return absl::StrCat("postgresql://postgres@", address_, "/", database);
}

Finished Postgres::Sql(const std::string& sql, const std::string& database) const {
  Finished finished = Execute({Program("psql"), "-XqAt", "-d", Url(database), "-c", sql});
  absl::StripTrailingAsciiWhitespace(&finished.output);
  return finished;
}

std::string Postgres::Program(const std::string& name) {
  // Debian keeps these off the PATH, with a folder for each major version.
  std::filesystem::path newest;
  std::error_code none;
  for (const auto& version : std::filesystem::directory_iterator("/usr/lib/postgresql", none)) {
    if (exists(version.path() / "bin/initdb")) newest = std::max(newest, version.path() / "bin");
  }
  return newest / name;
}

}  // namespace enlist::testing
