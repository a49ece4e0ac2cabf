// A command of `enlist`. Each has a file, which defines its flags and registers it.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace enlist::cli {

struct Command {
  std::string argument = {};  // Its name in the help, such as "FILE". Empty if there is none.
  std::string summary;
  std::vector<std::string> flags = {};  // Those that it reads. Any other is accepted, and unused.
  bool logs = false;                    // Its errors are log lines, in --log_format.
  std::function<absl::Status(const std::string& argument)> run;
};

// By name.
inline std::map<std::string, Command>& Commands() {
  static auto* const commands = new std::map<std::string, Command>;
  return *commands;
}

inline bool Register(std::string name, Command command) {
  return Commands().emplace(std::move(name), std::move(command)).second;
}

}  // namespace enlist::cli
