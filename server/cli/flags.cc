// The only file that includes CLI11. Its errors repeat what was typed, which may be a database URL
// with a password, so none of them is shown.

#include "server/cli/flags.h"

#include <CLI/CLI.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/cli/command.h"
#include "server/numbers/spelling.h"

namespace enlist::cli {
namespace {

// CLI11 gives "--reason=" the next word as its value, and takes a path such as "[a]" for a list. A
// NUL, which no word can hold, prevents both.
std::string Shielded(std::string word) {
  const size_t equals = word.find('=');
  if (word.starts_with("--") && equals != std::string::npos) word.insert(equals + 1, 1, '\0');
  if (word.ends_with(']')) word += '\0';
  return word;
}

std::string Unshielded(std::string word) {
  std::erase(word, '\0');
  return word;
}

// Each returns what `text` should have been, or nothing if it has set the field.
std::string Read(const Flag::Rules& /*rules*/, const std::string& text, bool& field) {
  return absl::SimpleAtob(text, &field) ? "" : "true or false";
}

std::string Read(const Flag::Rules& rules, const std::string& text, int& field) {
  if (absl::SimpleAtoi(text, &field) && field >= rules.min && field <= rules.max) return "";
  if (rules.max == std::numeric_limits<int>::max())
    return absl::StrCat("a number of ", rules.min, " or more");
  return absl::StrCat("a number from ", rules.min, " to ", rules.max);
}

std::string Read(const Flag::Rules& /*rules*/, const std::string& text, absl::Duration& field) {
  const bool ok = absl::ParseDuration(text, &field) && field >= absl::ZeroDuration();
  return ok ? "" : "a time; write such as 30s or 2m";
}

std::string Read(const Flag::Rules& /*rules*/, const std::string& text, std::string& field) {
  field = text;
  return "";
}

std::string Read(const Flag::Rules& /*rules*/, const std::string& text, Words& field) {
  field = text.empty() ? Words() : absl::StrSplit(text, ',');
  for (std::string& item : field) absl::StripAsciiWhitespace(&item);
  return "";
}

template <typename T>
std::string Read(const Flag::Rules& rules, const std::string& text, std::optional<T>& field) {
  return Read(rules, text, field.emplace());
}

// `source` is the flag or its variable.
absl::Status Set(const Flag& flag, const std::string& source, const std::string& text) {
  const std::string wanted =
      std::visit([&](auto* field) { return Read(flag.rules, text, *field); }, flag.field);
  if (text.empty() && (flag.rules.not_empty || !wanted.empty()))
    return InvalidArgument(source, " has no value");
  if (flag.rules.no_controls && Printable(text) != text)
    return Invalid(source, "has a control character; remove it");
  if (wanted.empty()) return absl::OkStatus();
  const bool may_hold_password = text.find_first_of("@=") != std::string::npos;
  return Invalid(source, may_hold_password ? "the value" : Quote(text), " is not ", wanted);
}

absl::Status Fill(const Flag& flag, const CLI::App& app) {
  const auto& [name, field, help, rules] = flag;
  const CLI::Option* option = app.get_option(name);
  const Words& values = option->results();
  if (values.empty())
    return rules.default_text.empty() ? absl::OkStatus() : Set(flag, name, rules.default_text);
  const auto is_typed = [&](const std::string& one) {
    return std::ranges::count(app.parse_order(), app.get_option(one)) > 0;
  };
  const std::string source = is_typed(name) ? name : option->get_envname();
  if (const auto other = std::ranges::find_if(rules.excludes, is_typed);
      other != rules.excludes.end())
    return InvalidArgument(*other, " does not go with ", source, "; remove one of them");
  if (!is_typed(name)) return Set(flag, source, values.front());
  if (values.size() > 1) {
    const bool is_list = std::holds_alternative<Words*>(field);
    return InvalidArgument(name, " is there twice; write it once",
                           is_list ? ", with commas in the list" : "");
  }
  if (values.front().starts_with("--"))  // It is the next flag: one after "=" starts with the NUL.
    return InvalidArgument(name, " has no value; write ", name, "=VALUE");
  return Set(flag, name, Unshielded(values.front()));
}

void Take(std::string word, auto& field) { field = std::move(word); }
void Take(std::string word, Words& field) { field.push_back(std::move(word)); }

// "--prun" of "--prun=true", and "FILE" of "[FILE]".
std::string NameIn(const std::string& word) {
  const auto is_in_name = [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '_'; };
  const auto start = std::ranges::find_if(word, is_in_name);
  return {start, std::find_if_not(start, word.end(), is_in_name)};
}

absl::Status UnknownFlag(const std::string& command, const std::string& typed) {
  Words own = {"--help"};
  for (const Flag& flag : Commands().at(command).flags.all()) own.push_back(flag.name);
  const std::string hint = DidYouMean(typed, own);
  for (const auto& [name, other] : Commands()) {
    if (std::ranges::count(other.flags.all(), typed, &Flag::name) == 0) continue;
    return InvalidArgument(typed, " is a flag of `enlist ", name, "`, and not of `enlist ", command,
                           "`", hint.empty() ? "; remove it" : hint);
  }
  return InvalidArgument(typed, " is not a flag",
                         hint.empty() ? "; see enlist " + command + " --help" : hint);
}

}  // namespace

std::string DidYouMean(const std::string& typed, const Words& names) {
  const auto bare = [](const std::string& word) {
    return absl::AsciiStrToLower(word.substr(std::min(word.find_first_not_of('-'), word.size())));
  };
  const std::string word = bare(typed);
  // A name's start counts as one slip, and it takes three letters to allow each slip.
  const auto slips = [&](const std::string& name) -> size_t {
    return std::min(EditDistance(word, bare(name)), bare(name).starts_with(word) ? 1 : word.size());
  };
  const std::string nearest = std::ranges::min(names, {}, slips);
  return slips(nearest) <= std::min<size_t>(word.size() / 3, 2) && !word.empty()
             ? "; did you mean " + nearest + "?"
             : "";
}

absl::StatusOr<bool> Flags::Parse(const std::string& command, Words words) const {
  CLI::App app;
  for (const Flag& flag : flags_) {
    (flag.is_switch() ? app.add_flag(flag.name) : app.add_option(flag.name))
        ->envname("ENLIST_" + absl::AsciiStrToUpper(flag.name.substr(2)))
        ->take_all();
  }
  for (const auto& [usage, field] : arguments_) {
    CLI::Option* option = app.add_option(NameIn(usage))->required(!usage.starts_with('['));
    if (std::holds_alternative<Words*>(field)) option->expected(1, -1)->allow_extra_args();
  }

  std::ranges::transform(words, words.begin(), Shielded);
  try {
    app.parse(Words(words.rbegin(), words.rend()));
  } catch (const CLI::CallForHelp&) {
    return false;
  } catch (const CLI::ArgumentMismatch&) {
    return InvalidArgument(NameIn(words.back()), " has no value");
  } catch (const CLI::ParseError&) {
    for (const std::string& word : app.remaining()) {
      if (word.starts_with('-') && word != "-" && word != "--")
        return UnknownFlag(command, NameIn(word));
    }
    return InvalidArgument("write `", Synopsis(command),
                           "`, with flags as --name=value; see enlist --help");
  }

  for (const Flag& flag : flags_) RETURN_IF_ERROR(Fill(flag, app));
  for (const Positional& argument : arguments_) {
    for (const std::string& word : app.get_option(NameIn(argument.usage))->results())
      std::visit([&](auto* field) { Take(Unshielded(word), *field); }, argument.field);
  }
  return true;
}

std::string Flags::Synopsis(const std::string& command) const {
  std::string text = "enlist " + command;
  for (const Positional& argument : arguments_) absl::StrAppend(&text, " ", argument.usage);
  return text;
}

}  // namespace enlist::cli
