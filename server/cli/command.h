// A command of `enlist`. Each is a struct in commands/.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "server/cli/flags.h"

namespace enlist::cli {

// How a command ends. A failure has its message printed, and exits with Command::failure_code.
struct Exit {
  Exit(absl::Status status) : status(std::move(status)) {}  // NOLINT(google-explicit-constructor)
  explicit Exit(int code) : code(code) {}

  absl::Status status;
  int code = 0;
};

struct Command {
  std::string summary;
  int failure_code;
  Flags flags = {};
  std::function<Exit()> run = {};
};

// By name.
inline std::map<std::string, Command>& Commands() {
  static auto* const commands = new std::map<std::string, Command>;
  return *commands;
}

// T starts with a member `Flags& flags`, declares its flags as further members, and has a Run().
template <typename T>
bool Register(const char* name, const char* summary, int failure_code = 1) {
  Command& command = Commands()[name] = {summary, failure_code};
  command.run = std::bind_front(&T::Run, std::shared_ptr<T>(new T{{command.flags}}));
  return true;
}

}  // namespace enlist::cli
