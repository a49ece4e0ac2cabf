// The real `enlist serve`, and the fixture of most tests that need one.
#pragma once

#include <gmock/gmock.h>

#include <csignal>
#include <memory>
#include <string>

#include "tests/support/client.h"
#include "tests/support/postgres.h"
#include "tests/support/process.h"

namespace enlist::testing {

// `words`, and then `flags`, each of which replaces a flag of its name: enlist takes none twice.
Words WithFlags(Words words, const Words& flags);

class Server {
 public:
  enum class Until : uint8_t { kReady, kListening };

  // `flags` can replace the harness's own.
  explicit Server(std::string database_url, Words flags = {}, Until until = Until::kReady,
                  Words program = {ENLIST_BINARY});
  // Fails the test unless a running server exits with 0, which a sanitizer's report prevents.
  ~Server();

  // Again, on the same ports.
  void Start(Until until = Until::kReady);
  // Returns the exit code.
  int Stop(int signal = SIGTERM);

  Reply Admin(const std::string& method, const std::string& json = "{}") const;
  // A write by an operator who means it: if doubts refuse it, it goes again with the ids that the
  // refusal gives.
  Reply Confirm(const std::string& method, const std::string& json) const;
  // GetEmergencyLists over 3GPP access, for such as "262-01".
  Reply Get(const std::string& network) const;
  const Client& amf() const { return *amf_; }

  struct HttpReply {
    int code;  // 0 if nothing answered.
    std::string body;
  };
  HttpReply Http(const std::string& path) const;
  bool Ready() const { return Http("/readyz").code == 200; }
  // The value of a series such as `enlist_revision`, or -1 if there is none.
  double Metric(const std::string& series) const;

  // Such as "VmHWM:", which is in KiB.
  int64_t FromProcStatus(const std::string& label) const;

  // A line is written a moment after its event, so wait for one that is expected.
  bool Logs(const std::string& text) const {
    return Eventually([&] { return Log().find(text) != std::string::npos; });
  }
  std::string Log() const { return process_->Output(); }
  Process& process() { return *process_; }

  const std::string amf_address = NewAddress();
  const std::string admin_address = NewAddress();
  const std::string http_address = NewAddress();

 private:
  const std::string database_url_;
  const Words flags_;
  const Words program_;
  std::unique_ptr<Process> process_;
  bool stopped_ = true;
  std::unique_ptr<Client> amf_, admin_;
};

// Such as "bin/enlist" or "source/proto", of the last release. ./dev test builds that from the git
// history.
inline std::string InRelease(const std::string& path) {
  return ENLIST_SOURCE_DIR "/build/released/0.3.0/" + path;
}

#define SKIP_WITHOUT_RELEASE()                           \
  if (!std::filesystem::exists(InRelease("bin/enlist"))) \
  GTEST_SKIP() << "skipped: the last release needs the git history and gRPC 1.51"

inline constexpr char kPolice110[] =
    R"({"numbers": [{"digits": "110", "categories": ["POLICE"]}]})";

class ServerTest : public ::testing::Test {
 protected:
  // SetPolicy for such as "262-01", with the policy's other fields as JSON.
  Reply Set(const std::string& network, const std::string& fields,
            const std::string& options = "{}");
  // The same through Server::Confirm.
  Reply ConfirmSet(const std::string& network, const std::string& fields,
                   const std::string& options = "{}");

  Postgres postgres_;
  std::string url_ = postgres_.NewStore();
  Server server_{url_};
};

MATCHER(Succeeds, "") { return arg.ok(); }
MATCHER_P2(FailsWith, code, text, "") {
  return arg.code == code && arg.message.find(text) != std::string::npos;
}

}  // namespace enlist::testing
