#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/base/status.h"
#include "server/cli/command.h"

namespace enlist::cli {
namespace {

// Bash splits --format=js into three words. Where nothing is offered, it completes a file's name.
constexpr char kBashScript[] = R"(_enlist() {
  local word command='' flag=$3 offers=''
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $word in %s) command=$word && break ;; esac
  done
  if [[ $flag == = ]]; then flag=${COMP_WORDS[COMP_CWORD-2]}; fi
  case $command:$flag:$2 in
    :*) offers='%s --help --version' ;;
    completion:completion:*) offers=bash ;;
%s  esac
  mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$2")
  if [[ ${COMPREPLY[0]-} == *= ]]; then compopt -o nospace; fi
}
complete -o default -F _enlist enlist
)";

struct CompletionCommand {
  Flags& flags;
  const std::string& shell = flags.Argument("SHELL");

  Exit Run() const {
    if (shell != "bash")
      return InvalidArgument("only bash is supported; write `enlist completion bash`");
    Words names;
    std::string cases;
    for (const auto& [name, command] : Commands()) {
      names.push_back(name);
      std::string offers = "--help";
      for (const Flag& flag : command.flags.all()) {
        absl::StrAppend(&offers, " ", flag.name, flag.is_switch() ? "" : "=");
        if (flag.rules.choices.empty()) continue;
        absl::StrAppendFormat(&cases, "    %s:%s:*) offers='%s' ;;\n", name, flag.name,
                              absl::StrJoin(flag.rules.choices, " "));
      }
      absl::StrAppendFormat(&cases, "    %s:*:-*) offers='%s' ;;\n", name, offers);
    }
    absl::PrintF(kBashScript, absl::StrJoin(names, " | "), absl::StrJoin(names, " "), cases);
    return absl::OkStatus();
  }
};

const bool kCompletion = Register<CompletionCommand>(
    "completion", "Print a script that lets bash complete commands and flags.");

}  // namespace
}  // namespace enlist::cli
