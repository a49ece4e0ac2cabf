#include "absl/strings/str_cat.h"
#include "common/base/text.h"
#include "server/cli/amf_wait.h"

namespace enlist::cli {
namespace {

void PrintClient(const v1::Client& client, const Printer& printer) {
  const bool is_current = client.state() == v1::Client::CURRENT;
  printer.Line(absl::StrCat(v1::Client::State_Name(client.state()), "  ", client.name()),
               is_current ? Printer::Style::kGreen : Printer::Style::kRed);
  printer.Line(absl::StrCat(
      "  ", client.has_revision() ? absl::StrCat("revision ", client.revision()) : "no table",
      ", seen ", FormatTime(client.last_seen()), " from ", client.address(),
      client.identity().empty() ? "" : " as ", client.identity()));
  printer.Line(
      absl::StrCat(
          "  accepts: ", client.added(), " added, ", client.no_policy(), " with no policy",
          client.no_policy_network().empty() ? "" : " (last in " + client.no_policy_network() + ")",
          ", ", client.failed(), " failed"),
      client.failing() ? Printer::Style::kRed : Printer::Style::kPlain);
  if (!client.error().empty()) printer.Line("  error: " + client.error(), Printer::Style::kRed);
}

struct StatusCommand {
  Flags& flags;
  const AmfWait wait{flags};
  const std::string& forget =
      flags.Add("forget", "Remove the AMF of this name from the list, once it is retired.");
  AdminClient admin{flags};

  Exit Run() {
    const Printer& printer = admin.printer;
    if (!forget.empty()) {
      v1::ForgetClientRequest request;
      request.set_name(forget);
      v1::ForgetClientResponse reply;
      RETURN_IF_ERROR(admin.Call("ForgetClient", request, reply));
      printer.Line(
          absl::StrCat("Forgot ", Counted(reply.forgotten(), "AMF"), " called ", forget, "."));
    }
    std::optional<v1::ListClientsResponse> list;
    absl::Status outcome;
    if (wait.is_wanted()) {
      outcome = wait.Wait(admin, list);
    } else {
      RETURN_IF_ERROR(admin.Call("ListClients", v1::ListClientsRequest(), list.emplace()));
      if (!list->report_error().empty())
        outcome = absl::DataLossError("reports are being lost: " + Printable(list->report_error()));
    }
    if (!list) return outcome;
    for (const v1::Client& client : list->clients()) PrintClient(client, printer);
    if (!list->clients().empty()) printer.Line("");
    PrintCounts(*list, printer);
    if (admin.json) outcome.Update(PrintJson(*list));
    return outcome;
  }
};

const bool kStatus =
    Register<StatusCommand>("status", "Show the revision, and which AMFs hold it.");

}  // namespace
}  // namespace enlist::cli
