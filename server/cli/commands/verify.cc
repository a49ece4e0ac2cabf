#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/base/text.h"
#include "common/feed/feed.h"
#include "server/cli/admin_client.h"
#include "server/cli/trace_input.h"

namespace enlist::cli {
namespace {

using Verified = v1::VerifyListsResponse;
constexpr int kDifferent = 1, kTrouble = 2;

v1::Capture ToCapture(const trace::Trace& read) {
  v1::Capture capture;
  capture.set_others(read.others);
  for (const auto& [seen, frames, count, octets] : read.groups) {
    v1::Capture::Group& group = *capture.add_groups();
    group.set_message(octets);
    group.set_unread(seen.unread);
    group.mutable_frames()->Add(frames.begin(), frames.end());
    group.set_count(count);
  }
  return capture;
}

void PrintResult(const Verified::Result& result, const Printer& printer) {
  if (result.verdict() == Verified::SAME) {
    printer.Line(result.where() + ": the same", Printer::Style::kGreen);
  } else if (result.verdict() == Verified::DIFFERENT) {
    printer.Line(result.where() + ": different", Printer::Style::kRed);
  } else {
    printer.Line(result.where() + ": unknown", Printer::Style::kYellow);
  }
  if (!result.details().empty()) printer.Line("  To match the policy:");
  for (int i = 0; i < std::min(result.details_size(), result.differences_size()); ++i)
    printer.Difference("  ", static_cast<Change::Kind>(result.details(i).kind()),
                       result.differences(i));
  for (const std::string& rule : result.violations()) printer.Line("  violation: " + rule);
  for (const std::string& why : result.unknown()) printer.Line("  not compared: " + why);
  if (!result.has_earlier_revision()) return;
  const v1::Revision& end = result.ended_by();
  printer.Line(absl::StrCat("  It matches revision ", result.earlier_revision(),
                            ", which ended at ", FormatTime(end.time()), " with revision ",
                            end.revision(), " by ", end.author(),
                            end.reason().empty() ? "" : " for " + Quote(end.reason()), "."));
}

struct VerifyCommand {
  Flags& flags;
  const std::string& typed_network = flags.Argument("NETWORK");
  const TraceInput source{flags};
  const bool& partial =
      flags.Add<bool>("partial", "Compare only what the node can send or show, and name the rest.");
  AdminClient admin{flags};

  Exit Run() {
    ASSIGN_OR_RETURN(const Network network, Network::Parse(typed_network));
    v1::VerifyListsRequest request;
    *request.mutable_network() = feed::ToProto(network);
    request.set_partial(partial);
    ASSIGN_OR_RETURN(auto input, source.Read());
    if (const auto* capture = std::get_if<trace::Trace>(&input)) {
      *request.mutable_capture() = ToCapture(*capture);
    } else {
      request.set_text(std::get<std::string>(std::move(input)));
      request.set_form(source.form);
    }
    Verified reply;
    RETURN_IF_ERROR(admin.Call("VerifyLists", request, reply));

    const Printer& printer = admin.printer;
    printer.Line(absl::StrCat(network.ToString(), " at revision ", reply.revision(), ", beside ",
                              reply.read_as()),
                 Printer::Style::kBold);
    for (const std::string& note : reply.notes()) printer.Line("Note: " + note);
    for (const Verified::Result& result : reply.results()) PrintResult(result, printer);
    if (!reply.other_networks().empty())
      printer.Line("Set aside, as of other networks: " +
                   absl::StrJoin(reply.other_networks(), ", "));
    printer.Line(absl::StrFormat("%s: %d compared, %d set aside, %d not read, %d not accepts",
                                 Verified::Verdict_Name(reply.verdict()), reply.compared(),
                                 reply.set_aside(), reply.not_read(), reply.not_accepts()),
                 Printer::Style::kBold);
    if (admin.json) RETURN_IF_ERROR(PrintJson(reply));
    if (reply.verdict() == Verified::SAME) return absl::OkStatus();
    return Exit(reply.verdict() == Verified::DIFFERENT ? kDifferent : kTrouble);
  }
};

const bool kVerify = Register<VerifyCommand>(
    "verify", "Compare what a node sends, or a phone holds, with the policy.", kTrouble);

}  // namespace
}  // namespace enlist::cli
