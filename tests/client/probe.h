// libenlist and the Go client behind one interface, so that one test runs against both.
#pragma once

#include <sys/socket.h>

#include <sstream>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "tests/support/server.h"
#include "tests/support/socket.h"

namespace enlist::testing {

enum class Language : uint8_t { kC, kGo };

inline std::string NameOfLanguage(const ::testing::TestParamInfo<Language>& info) {
  return info.param == Language::kC ? "C" : "Go";
}

// One of the plain C programs. scripts/client_alone.sh has builds of them on another gRPC.
inline std::string CProgram(const std::string& name) {
  const char* folder = std::getenv("ENLIST_C_PROGRAMS");
  return (folder != nullptr ? folder : std::filesystem::path(ENLIST_PROBE).parent_path()) / name;
}

// Empty if there is no Go to build it.
inline std::string ProbeProgram(Language language) {
  if (language == Language::kC) return CProgram("probe");
  // Go leaves an up-to-date program alone, and the lock keeps parallel tests from all building it.
  const std::string program = ENLIST_PROBE "_go", go = ENLIST_SOURCE_DIR "/tests/client/go/go.sh";
  static const Finished built = Execute(
      {"flock", program + ".lock", go, "build", "-buildvcs=false", "-o", program, "./probe"});
  if (built.code != 0 && built.code != 77) throw std::runtime_error(built.output);
  return built.code == 0 ? program : "";
}

#define SKIP_WITHOUT(language)        \
  if (ProbeProgram(language).empty()) \
  GTEST_SKIP() << "skipped: the Go client needs the Go of tests/client/go/go.mod"

class Probe {
 public:
  struct Status {
    bool ready = false, connected = false;
    int64_t revision = 0, age_ms = 0;
    std::string error;
  };

  Probe(Language language, const std::string& settings)
      : Probe(Words{ProbeProgram(language)}, settings) {}
  // `command` ends in a probe's program.
  Probe(Words command, const std::string& settings) {
    command.push_back(settings);
    int ends[2];
    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends);
    socket_.emplace(ends[0]);
    const Socket theirs(ends[1]);
    process_.emplace(command, false, ends[1]);
  }
  ~Probe() {
    Close();
    if (::testing::Test::HasFailure()) std::cerr << "The client's log:\n" << Log();
  }

  void Close() {
    if (killed_) return;
    socket_->EndSending();
    if (!Eventually([&] { return !process_->Running(); })) process_->Signal(SIGKILL);
    EXPECT_EQ(process_->Wait(), 0);
  }

  void Signal(int signal) { process_->Signal(signal); }
  void Kill() {
    process_->Signal(SIGKILL);
    process_->Wait();
    killed_ = true;
  }

  std::string Ask(const std::string& question) {
    socket_->Send(question + "\n");
    return socket_->ReadUntil("\n");
  }

  Status status() {
    Status status;
    std::istringstream answer(Ask("status"));
    answer >> status.ready >> status.connected >> status.revision >> status.age_ms >> std::ws;
    std::getline(answer, status.error);
    return status;
  }

  // Of 262-01.
  std::string BasicList() {
    return Words(absl::StrSplit(Ask("lookup 262 01 - 3gpp -"), ' ')).at(3);
  }
  bool ComesToSend(const std::string& basic) {
    return Eventually([&] { return BasicList() == basic; });
  }
  bool ComesToHaveError(const std::string& text) {
    return Eventually([&] { return absl::StrContains(status().error, text); });
  }
  bool Logs(const std::string& text) const {
    return Eventually([&] { return absl::StrContains(Log(), text); });
  }
  std::string Log() const { return process_->Output(); }

 private:
  std::optional<Socket> socket_;
  std::optional<Process> process_;
  bool killed_ = false;
};

}  // namespace enlist::testing
