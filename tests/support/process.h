// Real processes for tests. None outlives the test that started it.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace enlist::testing {

using Words = std::vector<std::string>;

// Polls until `condition` holds. False if it never did.
bool Eventually(const std::function<bool()>& condition,
                std::chrono::milliseconds limit = std::chrono::seconds(30));

// "127.x.y.z:port" on an address of this process's own, so that parallel tests never collide.
std::string NewAddress();

std::string ReadAll(const std::filesystem::path& path);
void WriteAll(const std::filesystem::path& path, const std::string& content);

// The number that follows `label`, as in a status file of /proc. Throws if there is none.
uint64_t NumberAfter(const std::string& text, const std::string& label, int base = 10);

class TempDir {
 public:
  // Not TMPDIR, which may be closed to the postgres user.
  TempDir() : TempDir("/tmp") {}
  explicit TempDir(const std::string& parent);
  TempDir(const TempDir&) = delete;
  ~TempDir();

  std::string operator/(const std::string& name) const { return path_ / name; }
  std::string path() const { return path_; }

 private:
  std::filesystem::path path_;
};

class Process {
 public:
  // Start it from the test's main thread: it is killed when the thread that started it ends.
  // `as_postgres` drops root, which PostgreSQL and PgBouncer insist on.
  // `conversation` is a descriptor to be its standard input and output.
  explicit Process(const Words& command, bool as_postgres = false, int conversation = -1);
  ~Process();

  pid_t pid() const { return pid_; }
  // After SIGSTOP it returns only when every thread has stopped.
  void Signal(int signal) const;
  bool Running();
  // The exit code, or 128 plus the signal.
  int Wait();
  // Standard output and standard error so far.
  std::string Output() const { return ReadAll(directory_ / "output"); }

 private:
  TempDir directory_;
  pid_t pid_ = 0;
  std::optional<int> exit_code_;
};

struct Finished {
  int code;
  std::string output;
};
Finished Execute(const Words& command, bool as_postgres = false);

bool HasProgram(const std::string& name);

}  // namespace enlist::testing
