// The command line. A command's flags can also be set as ENLIST_<FLAG>, and the command line wins.

#include <openssl/crypto.h>
#include <spdlog/spdlog.h>

#include <iostream>
#include <span>

#include "absl/flags/parse.h"
#include "absl/flags/reflection.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/synchronization/mutex.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/cli/command.h"
#include "server/cli/flags.h"
#include "server/serve/logging.h"

namespace enlist::cli {
namespace {

std::string Synopsis(const std::string& name) {
  const std::string& argument = Commands().at(name).argument;
  return absl::StrCat("enlist ", name, argument.empty() ? "" : " ", argument);
}

std::string Overview() {
  std::string text =
      "Enlist gives 5G AMFs the emergency number lists of a REGISTRATION ACCEPT.\n\nCommands:\n";
  for (const auto& [name, command] : Commands()) {
    absl::StrAppendFormat(&text, "  %-26s %s\n", Synopsis(name), command.summary);
  }
  return text +
         "\n`enlist COMMAND --help` lists a command's flags, and `enlist --version` the version.\n";
}

// Shows defaults and never values, because --database_url may hold a password.
std::string HelpOf(const std::string& name) {
  const Command& command = Commands().at(name);
  std::string text = absl::StrCat("Usage: ", Synopsis(name), "\n\n", command.summary, "\n");
  if (!command.flags.empty()) text += "\nFlags, each also settable as ENLIST_<FLAG>:\n";
  for (const std::string& flag_name : command.flags) {
    const absl::CommandLineFlag& flag = *absl::FindCommandLineFlag(flag_name);
    const std::string fallback = flag.DefaultValue();
    absl::StrAppend(&text, "  --", flag_name, fallback.empty() ? "" : "=", fallback, "\n      ",
                    flag.Help(), "\n");
  }
  return text;
}

// The help or the version, if the words ask for one.
std::string Explanation(std::span<char*> words) {
  for (const absl::string_view word : words) {
    if (word == "--version" || word == "-version") return "enlist " ENLIST_VERSION "\n";
    if (word != "help" && word != "-h" && !absl::StartsWith(word, "--help") &&
        !absl::StartsWith(word, "-help")) {
      continue;
    }
    const auto name =
        std::ranges::find_if(words, [](const char* other) { return Commands().contains(other); });
    return name == words.end() ? Overview() : HelpOf(*name);
  }
  return "";
}

absl::Status ReadEnvironment(const std::string& name) {
  for (const std::string& flag : Commands().at(name).flags) {
    const std::string variable = "ENLIST_" + absl::AsciiStrToUpper(flag);
    const char* value = std::getenv(variable.c_str());
    std::string error;
    if (value == nullptr || *value == '\0') continue;
    if (absl::FindCommandLineFlag(flag)->ParseFrom(value, &error)) continue;
    return absl::InvalidArgumentError(
        absl::StrCat(variable, " cannot be ", Quote(value), "; see enlist ", name, " --help"));
  }
  return absl::OkStatus();
}

// Of the first word that names a command.
int FailureCodeOf(std::span<char*> words) {
  const auto name =
      std::ranges::find_if(words, [](const char* word) { return Commands().contains(word); });
  return name == words.end() ? EXIT_FAILURE : Commands().at(*name).failure_code;
}

// Abseil exits with 1 at a wrong flag, which for `enlist diff` would mean that there are changes.
std::vector<char*> ParseFlags(int argc, char** argv) {
  static int code_while_parsing = 0;
  code_while_parsing = FailureCodeOf(std::span(argv, argc));
  std::atexit([] {
    if (code_while_parsing != 0) std::_Exit(code_while_parsing);
  });
  std::vector<char*> words = absl::ParseCommandLine(argc, argv);
  code_while_parsing = 0;
  return words;
}

Exit Run(int argc, char** argv, bool& logging) {
  const std::vector<char*> words = ParseFlags(argc, argv);
  // The words are not repeated in an error, because one may be a URL with a password.
  const auto found = Commands().find(words.size() > 1 ? words[1] : "");
  if (found == Commands().end()) {
    return absl::InvalidArgumentError("write a command, such as `enlist serve`; see enlist --help");
  }
  const auto& [name, command] = *found;
  if (!command.Takes(words.size() - 2)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "write `", Synopsis(name), "`, with flags as --name=value; see enlist --help"));
  }
  ASSIGN_OR_RETURN(const auto warnings, CheckFlags(name, std::span(argv, argc)));
  RETURN_IF_ERROR(ReadEnvironment(name));
  absl::ParseCommandLine(argc, argv);  // Again, to win over the environment.
  if (command.logs) {
    RETURN_IF_ERROR(serve::StartLogging(absl::GetFlag(FLAGS_log_format)));
    logging = true;
  }
  for (const std::string& warning : warnings) {
    if (logging) {
      spdlog::warn(warning);
    } else {
      std::cerr << "enlist: warning: " << warning << "\n";
    }
  }
  return command.run(Arguments(words.begin() + 2, words.end()));
}

}  // namespace
}  // namespace enlist::cli

int main(int argc, char** argv) {
  // Debian builds Abseil with this on, and it makes every gRPC call a quarter dearer.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  setenv("GRPC_POLL_STRATEGY", "epoll1", 1);  // The default, which Ports::Open depends on.
  // gRPC's threads can outlive main, so OpenSSL must not free its state at exit.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);

  if (const std::string text = enlist::cli::Explanation(std::span(argv, argc).subspan(1));
      !text.empty()) {
    std::cout << text;
    return EXIT_SUCCESS;
  }
  bool logging = false;
  const auto [status, code] = enlist::cli::Run(argc, argv, logging);
  if (logging) {
    if (!status.ok()) spdlog::critical(std::string(status.message()));
    spdlog::default_logger()->flush();
  } else if (!status.ok()) {
    std::cerr << "enlist: " << status.message() << "\n";
  }
  return status.ok() ? code : enlist::cli::FailureCodeOf(std::span(argv, argc));
}
