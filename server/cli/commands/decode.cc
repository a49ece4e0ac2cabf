#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/nas/anqp.h"
#include "server/cli/command.h"
#include "server/cli/print_lists.h"
#include "server/cli/trace_input.h"

namespace enlist::cli {
namespace {

void PrintViolations(const std::vector<std::string>& violations) {
  if (!violations.empty()) absl::PrintF("\n");
  for (const std::string& violation : violations) absl::PrintF("Violation: %s\n", violation);
}

// A handset or a node's file has entries, and not the IEs.
void PrintStored(const trace::Sighting& seen) {
  const nas::Lists& lists = seen.decoded.lists;
  PrintNumbers(lists);
  if (!seen.has_numbers()) absl::PrintF("\nIt has no numbers.\n");
  if (lists.extended.empty() || !seen.shows_validity) return;
  absl::PrintF("\nThe extended list is valid in %s.\n",
               lists.plmn_only ? "this network" : "the country");
}

struct DecodeCommand : TraceInput {
  Exit Run() const {
    ASSIGN_OR_RETURN(auto input, Read());
    if (std::string* text = std::get_if<std::string>(&input)) {
      if (form.empty() && absl::StartsWithIgnoreCase(FoldTyped(*text), "urn:")) {
        ASSIGN_OR_RETURN(const nas::AnqpUrn urn, InField(name(), nas::DecodeAnqp(*text)));
        absl::PrintF("Read as %s\n", urn.Describe());
        nas::Lists lists;
        for (const nas::AnqpNumber& number : urn.numbers) lists.basic.push_back(number.ToBasic());
        PrintNumbers(lists, {}, "WLAN");
        PrintViolations(urn.BrokenRules());
        return absl::OkStatus();
      }
      ASSIGN_OR_RETURN(input, InField(name(), trace::ReadText(std::move(*text), form)));
    }
    ASSIGN_OR_RETURN(const trace::Shown shown,
                     InField(name(), trace::ChooseToShow(std::get<trace::Trace>(input))));
    absl::PrintF("Read as %s\n", shown.read_as);
    for (const std::string& note : shown.notes) absl::PrintF("Note: %s\n", Printable(note));
    if (shown.seen.is_accept() || shown.seen.source == trace::Source::kIes) {
      PrintLists(shown.seen.decoded);
    } else {
      PrintStored(shown.seen);
    }
    PrintViolations(shown.seen.decoded.broken_rules);
    return absl::OkStatus();
  }
};

const bool kDecode = Register<DecodeCommand>(
    "decode", "Show the emergency numbers in a capture, a trace or a phone's lists.");

}  // namespace
}  // namespace enlist::cli
