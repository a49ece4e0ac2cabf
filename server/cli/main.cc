// Finds the command that the words name, and runs it or prints its help.

#include <fcntl.h>
#include <openssl/crypto.h>
#include <unistd.h>

#include <iostream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/synchronization/mutex.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/cli/command.h"
#include "server/versions/versions.h"

namespace enlist::cli {
namespace {

Exit PrintOverview() {
  std::cout
      << "Enlist gives 5G AMFs the emergency number lists of a REGISTRATION ACCEPT.\n\nCommands:\n";
  for (const auto& [name, command] : Commands())
    std::cout << absl::StrFormat("  %-28s %s\n", command.flags.Synopsis(name), command.summary);
  std::cout
      << "\n`enlist COMMAND --help` lists a command's flags, and `enlist --version` the version.\n";
  return Exit(0);
}

// Shows defaults and never values, because --database_url may hold a password.
Exit PrintHelp(const std::string& name, const Command& command) {
  std::cout << "Usage: " << command.flags.Synopsis(name) << "\n\n" << command.summary << "\n";
  if (!command.flags.all().empty()) std::cout << "\nFlags, each also settable as ENLIST_<FLAG>:\n";
  for (const auto& [flag, field, help, rules] : command.flags.all()) {
    const std::string choices =
        rules.choices.empty() ? "" : " One of " + absl::StrJoin(rules.choices, ", ") + ".";
    absl::PrintF("  %s%s%s\n      %s%s\n", flag, rules.default_text.empty() ? "" : "=",
                 rules.default_text, help, choices);
  }
  return Exit(0);
}

Exit RunCommand(const std::string& name, const Command& command, Words words) {
  ASSIGN_OR_RETURN(const bool shall_run, command.flags.Parse(name, std::move(words)));
  return shall_run ? command.run() : PrintHelp(name, command);
}

Exit RunWithoutCommand(const Words& words) {
  if (words == Words{"--help"} || words == Words{"-h"}) return PrintOverview();
  if (words == Words{"--version"}) {
    std::cout << "enlist " ENLIST_VERSION "\n";
    return Exit(0);
  }
  Words names = {"--help", "--version"};
  for (const auto& [name, command] : Commands()) names.push_back(name);
  // The words are not repeated, because one may be a URL with a password.
  for (const std::string& word : words) {
    if (word.starts_with('-') && words.size() > 1) continue;
    const std::string hint = DidYouMean(word, names);
    if (hint.empty()) break;
    return InvalidArgument("there is no such command", hint);
  }
  return InvalidArgument("write a command, such as `enlist serve`; see enlist --help");
}

int ExitCodeOf(Exit exit, int failure_code) {
  // std::cout and PrintF both write through stdout.
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
    exit.status.Update(absl::DataLossError("the output could not be written in full"));
  if (exit.status.ok()) return exit.code;
  std::cerr << "enlist: ";
  for (const absl::string_view line : absl::StrSplit(exit.status.message(), '\n'))
    std::cerr << Printable(line) << "\n";
  return failure_code;
}

// No socket may get the number of a closed standard stream. The stand-in fails each use.
void FillClosedStreams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}
// gRPC opens a descriptor as it is loaded, so main would come too late.
[[gnu::used, gnu::section(".preinit_array")]] void (*const kFirstOfAll)() = FillClosedStreams;

int Main(Words words) {
  if (!words.empty() && words.front() == "help") words.front() = "--help";
  // Flags may come before the command, as from an alias.
  const auto found =
      std::ranges::find_if(words, [](const auto& word) { return Commands().contains(word); });
  if (found == words.end() || (found != words.begin() && !words.front().starts_with('-')))
    return ExitCodeOf(RunWithoutCommand(words), EXIT_FAILURE);
  const auto& [name, command] = *Commands().find(*found);
  words.erase(found);
  return ExitCodeOf(RunCommand(name, command, std::move(words)), command.failure_code);
}

}  // namespace
}  // namespace enlist::cli

int main(int argc, char** argv) {
  // Debian builds Abseil with this on, and it makes every gRPC call a quarter dearer.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  enlist::versions::PrepareGrpc();
  // gRPC's threads can outlive main, so OpenSSL must not free its state at exit.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  return enlist::cli::Main({argv + 1, argv + argc});
}
