// A command's arguments and flags. Each is declared once, and gives a reference to its value, which
// Parse fills in.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace enlist::cli {

using Words = std::vector<std::string>;

// --name=value, or the variable ENLIST_NAME. A bool needs no value, and Words have commas between.
struct Flag {
  struct Rules {
    std::string default_text = {};
    // For a text or a list whose absence takes a guard away, as a script's unset variable would.
    bool not_empty = false;
    // For a value that gRPC gets, since it prints a wrong one to the terminal as it is.
    bool no_controls = false;
    int min = 0, max = std::numeric_limits<int>::max();
    Words choices = {};   // The values that a shell offers.
    Words excludes = {};  // The flags that may not be on the command line while this one is set.
  };

  std::string name;  // With its dashes.
  std::variant<bool*, int*, absl::Duration*, std::string*, Words*, std::optional<int>*,
               std::optional<absl::Duration>*>
      field;
  std::string help;
  Rules rules;

  bool is_switch() const { return std::holds_alternative<bool*>(field); }
};

// "; did you mean NAME?" for the nearest of `names`, or nothing if none is near.
std::string DidYouMean(const std::string& typed, const Words& names);

class Flags {
 public:
  // A value that lives as long as the flags.
  template <typename T>
  T& New() {
    return *static_cast<T*>(values_.emplace_back(std::make_shared<T>()).get());
  }
  template <typename T>
  const T& Bind(const std::string& name, T& field, std::string help, Flag::Rules rules = {}) {
    if (std::is_same_v<T, bool>) rules.default_text = "false";
    flags_.push_back({"--" + name, &field, std::move(help), std::move(rules)});
    return field;
  }
  template <typename T = std::string>
  const T& Add(const std::string& name, std::string help, Flag::Rules rules = {}) {
    return Bind(name, New<T>(), std::move(help), std::move(rules));
  }
  // The next word that is no flag or, for Words, all of them. `usage` is such as "PATH...", and
  // has brackets if the argument may be left out.
  template <typename T = std::string>
  const T& Argument(std::string usage) {
    T& field = New<T>();
    arguments_.push_back({std::move(usage), &field});
    return field;
  }

  // Fills the values from `words`, the environment and the defaults, in that order of rank.
  // Returns false if the words ask for help.
  absl::StatusOr<bool> Parse(const std::string& command, Words words) const;

  // Such as "enlist verify NETWORK [FILE]".
  std::string Synopsis(const std::string& command) const;
  const std::vector<Flag>& all() const { return flags_; }

 private:
  struct Positional {
    std::string usage;
    std::variant<std::string*, std::optional<std::string>*, Words*> field;
  };

  std::vector<Flag> flags_;
  std::vector<Positional> arguments_;
  std::vector<std::shared_ptr<void>> values_;
};

}  // namespace enlist::cli
