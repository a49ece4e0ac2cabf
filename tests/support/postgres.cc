#include "tests/support/postgres.h"

#include <unistd.h>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace enlist::testing {
namespace {

void Require(const Finished& finished) {
  if (finished.code != 0) throw std::runtime_error(finished.output);
}

// The state and the parent of a process, which follow its name in /proc. Empty if it is gone.
std::pair<std::string, std::string> StateAndParent(const std::filesystem::path& process) {
  const std::string stat = ReadAll(process / "stat");
  const size_t name_end = stat.rfind(") ");
  if (name_end == std::string::npos) return {};
  return absl::StrSplit(stat.substr(name_end + 2), ' ');
}

}  // namespace

std::string UrlOf(const Words& addresses) {
  return absl::StrCat("postgresql://postgres@", absl::StrJoin(addresses, ","), "/enlist");
}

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

Postgres::Postgres(StandbyOf source) {
  if (geteuid() == 0) Require(Execute({"chown", "postgres", directory_.path()}));
  StartAs(source);
}

Postgres::~Postgres() {
  if (server_ == nullptr) return;
  Thaw();
  server_->Signal(SIGQUIT);
  server_->Wait();
}

void Postgres::Start(const Words& environment) {
  const std::pair<std::string, std::string> host_port = absl::StrSplit(address_, ':');
  Words command = environment;
  command.insert(command.begin(), "env");
  command.insert(command.end(),
                 {Program("postgres"), "-D", directory_ / "data", "-h", host_port.first, "-p",
                  host_port.second, "-k", "", "-c", "fsync=off", "-c", "shared_buffers=32MB"});
  server_ = std::make_unique<Process>(command, true);
  if (!Eventually([&] { return Sql("SELECT", "postgres").code == 0; })) {
    throw std::runtime_error("PostgreSQL did not start: " + server_->Output());
  }
}

void Postgres::StartAs(StandbyOf source) {
  std::filesystem::remove_all(directory_ / "data");
  Require(Execute({Program("pg_basebackup"), "-d", source.primary.Url(), "-D", directory_ / "data",
                   "--write-recovery-conf", "--checkpoint=fast", "--no-sync"},
                  true));
  Start();
}

void Postgres::Stop() {
  server_->Signal(SIGINT);
  server_->Wait();
}

void Postgres::Kill() {
  Freeze();
  const std::vector<pid_t> children = SignalAll(SIGKILL);
  server_->Wait();
  // PostgreSQL does not start again while one of them holds its shared memory.
  for (const pid_t child : children) {
    Eventually([&] {
      const std::string state = StateAndParent(absl::StrCat("/proc/", child)).first;
      return state.empty() || state == "Z";
    });
  }
}

std::vector<pid_t> Postgres::SignalAll(int signal) {
  std::vector<pid_t> children;
  if (!server_->Running()) return children;
  if (signal == SIGSTOP) server_->Signal(signal);  // First, so that it starts no more.
  for (const auto& process : std::filesystem::directory_iterator("/proc")) {
    if (StateAndParent(process).second != absl::StrCat(server_->pid())) continue;
    kill(children.emplace_back(std::stoi(process.path().filename())), signal);
  }
  server_->Signal(signal);
  return children;
}

std::string Postgres::NewStore(const std::string& name, const std::string& program) const {
  Require(Sql("CREATE DATABASE " + name, "postgres"));
  Require(Execute({program, "migrate", "--database_url=" + Url(name)}));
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
