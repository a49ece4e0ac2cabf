#include <spdlog/spdlog.h>

#include <iostream>
#include <span>

#include "absl/strings/match.h"
#include "absl/synchronization/mutex.h"
#include "server/base/status.h"
#include "server/cli/commands.h"
#include "server/serve/flags.h"
#include "server/serve/logging.h"

namespace enlist::serve {
namespace {

absl::Status Run(int argc, char** argv, bool& logging) {
  ASSIGN_OR_RETURN(const std::vector<std::string> words, ParseFlags(argc, argv));
  if (words.size() == 2 && words[0] == "query") return Query(words[1]);
  if (words.size() != 1 || (words[0] != "migrate" && words[0] != "serve")) {
    // The words are not repeated, because one may be a URL with a password.
    return absl::InvalidArgumentError(
        "write `enlist migrate`, `enlist serve` or `enlist query 262-01`, with flags as "
        "--name=value; see enlist --help");
  }
  RETURN_IF_ERROR(StartLogging(absl::GetFlag(FLAGS_log_format)));
  logging = true;
  return words[0] == "migrate" ? Migrate() : Serve();
}

}  // namespace
}  // namespace enlist::serve

int main(int argc, char** argv) {
  // Debian builds Abseil with this on, and it makes every gRPC call a quarter dearer.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  setenv("GRPC_POLL_STRATEGY", "epoll1", 1);  // The default, which Ports::Open depends on.

  for (const absl::string_view word : std::span(argv, argc).subspan(1)) {
    const bool help = word == "help" || word == "-h" || absl::StartsWith(word, "--help") ||
                      absl::StartsWith(word, "-help");
    if (!help && word != "--version" && word != "-version") continue;
    std::cout << (help ? enlist::serve::Usage() : "enlist " ENLIST_VERSION "\n");
    return EXIT_SUCCESS;
  }
  bool logging = false;
  const absl::Status status = enlist::serve::Run(argc, argv, logging);
  if (status.ok()) return EXIT_SUCCESS;
  if (logging) {
    spdlog::critical(std::string(status.message()));
  } else {
    std::cerr << "enlist: " << status.message() << "\n";
  }
  return EXIT_FAILURE;
}
