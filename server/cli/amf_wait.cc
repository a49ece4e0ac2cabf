#include "server/cli/amf_wait.h"

#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/time/clock.h"
#include "common/base/text.h"

namespace enlist::cli {
namespace {

constexpr absl::Duration kAskEvery = absl::Milliseconds(200);

int CountOf(const v1::ListClientsResponse& list, v1::Client::State state) {
  return static_cast<int>(std::ranges::count(list.clients(), state, &v1::Client::state));
}

// Empty once all have arrived.
std::string WhoIsMissing(const v1::ListClientsResponse& list, int expected) {
  constexpr size_t kMaxNamed = 20;
  std::vector<std::string> parts;
  std::map<std::string, std::vector<std::string>> troubles;
  for (const v1::Client& client : list.clients()) {
    if (client.state() == v1::Client::CURRENT && !client.failing()) continue;
    troubles[client.state() == v1::Client::CURRENT ? "failing to add the lists"
             : client.state() == v1::Client::LOST  ? "lost"
                                                   : "behind"]
        .push_back(Printable(client.name()));
  }
  for (auto& [trouble, names] : troubles) {
    if (const size_t count = names.size(); count > kMaxNamed) {
      names.resize(kMaxNamed);
      names.push_back(
          absl::StrCat("and ", count - kMaxNamed, " more, which `enlist status` lists"));
    }
    parts.push_back(absl::StrCat(trouble, ": ", absl::StrJoin(names, ", ")));
  }
  if (const int current = CountOf(list, v1::Client::CURRENT); current < expected) {
    parts.push_back(list.clients().empty()
                        ? "no AMF has reported"
                        : absl::StrCat(current, " current of ", expected, " expected"));
  }
  if (!list.report_error().empty())
    parts.push_back("reports are being lost: " + Printable(list.report_error()));
  return absl::StrJoin(parts, "; ");
}

}  // namespace

absl::Status AmfWait::Wait(AdminClient& admin, std::optional<v1::ListClientsResponse>& last) const {
  const absl::Time deadline = absl::Now() + limit.value_or(absl::ZeroDuration());
  const std::jthread progress = ShowProgress("waiting for the AMFs");
  for (;; absl::SleepFor(kAskEvery)) {
    v1::ListClientsResponse list;
    // A replica may be restarting, and the next call may reach another.
    absl::Status outcome = admin.Call("ListClients", v1::ListClientsRequest(), list, deadline);
    if (absl::IsPermissionDenied(outcome) || absl::IsUnimplemented(outcome)) return outcome;
    if (outcome.ok()) {
      last = std::move(list);
      const std::string missing = WhoIsMissing(*last, expected.value_or(1));
      if (missing.empty()) return absl::OkStatus();
      outcome = absl::DeadlineExceededError(
          absl::StrCat("revision ", last->revision(), " is not confirmed: ", missing));
    }
    if (absl::Now() >= deadline) return outcome;
  }
}

void PrintCounts(const v1::ListClientsResponse& list, const Printer& printer) {
  const auto failing = std::ranges::count_if(list.clients(), &v1::Client::failing);
  printer.Line(absl::StrCat("Revision ", list.revision(), ": ",
                            Counted(CountOf(list, v1::Client::CURRENT), "AMF"), " current, ",
                            CountOf(list, v1::Client::BEHIND), " behind, ",
                            CountOf(list, v1::Client::LOST), " lost."),
               Printer::Style::kBold);
  if (failing > 0)
    printer.Line(absl::StrCat("Failing to add the lists: ", Counted(failing, "AMF"), "."),
                 Printer::Style::kRed);
  if (list.silent_watchers() > 0) {
    printer.Line(absl::StrCat("Not known: ", Counted(list.silent_watchers(), "watcher"),
                              " without reports."),
                 Printer::Style::kYellow);
  }
}

}  // namespace enlist::cli
