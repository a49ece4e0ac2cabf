#include "server/cli/change.h"

#include <unistd.h>

#include <csignal>
#include <iostream>
#include <random>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "common/base/text.h"
#include "common/feed/feed.h"
#include "server/files/encoding.h"
#include "server/replica/plan_id.h"

namespace enlist::cli {
namespace {

// Visits the part of the request that has the fields of every write.
void WithFields(v1::ChangeRequest& request, const auto& visit) {
  if (request.has_apply()) visit(*request.mutable_apply());
  if (request.has_undo()) visit(*request.mutable_undo());
  if (request.has_rollback()) visit(*request.mutable_rollback());
}

// Such as "ch.csv: line 2: 228".
std::string Locate(const Network& network, const files::PolicyFiles& files) {
  const files::Place place = files.PlaceOf(network, "");
  return absl::StrCat(place.file, ": line ", place.line, ": ", network.ToString());
}

// The server names a policy by its position in the request, which the files' author does not know.
absl::Status WithPlaces(const absl::Status& status, const v1::ChangeRequest& request,
                        const files::PolicyFiles& files) {
  const Violations refused = Violations::Of(status);
  if (refused.listed().empty()) return status;
  std::vector<std::string> lines;
  for (const Violation& violation : refused.listed()) {
    absl::string_view field = absl::StripPrefix(violation.subject, "apply.");
    std::string policy;
    const int position = ConsumePolicyField(field).value_or(-1);
    if (position >= 0 && position < request.apply().policies_size())
      policy = Locate(*feed::ParseNetwork(request.apply().policies(position).network()), files);
    lines.push_back(absl::StrCat(policy, field, ": ", violation.description));
  }
  return {status.code(), absl::StrJoin(lines, "\n  ")};
}

std::string TargetOf(const PlannedChange& change) {
  return absl::StrCat("database ", Printable(change.plan.database_id()), " at ",
                      change.admin.address);
}

absl::Status AskToWrite(const PlannedChange& change) {
  if (isatty(STDIN_FILENO) == 0) {
    return absl::CancelledError(absl::StrCat(
        "nothing is stored; to write this, add --plan=", Printable(change.plan.id()), " or --yes"));
  }
  std::cerr << "Write this to " << TargetOf(change) << "? [y/N] ";
  std::string answer;
  if (!std::getline(std::cin, answer)) std::cerr << "\n";
  answer = absl::AsciiStrToLower(FoldTyped(answer));
  return answer == "y" || answer == "yes" ? absl::OkStatus()
                                          : absl::CancelledError("nothing is stored");
}

// While it lives, a signal that ends the command first says what has become of the write.
class WriteUnderWay {
 public:
  WriteUnderWay() { Handle(Explain); }
  ~WriteUnderWay() { Handle(SIG_DFL); }

 private:
  static void Handle(void (*handler)(int)) {
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
      if (std::signal(number, handler) == SIG_IGN) std::signal(number, SIG_IGN);  // As by nohup.
    }
  }
  static void Explain(int number) {
    constexpr std::string_view kWords =
        "\nenlist: interrupted. The write may be stored, now or in a moment: see `enlist history`, "
        "or run this command again.\n";
    std::ignore = write(STDERR_FILENO, kWords.data(), kWords.size());
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
};

struct Stored {
  int64_t revision;             // The first that is known to have the change.
  std::string request_id = {};  // Empty if there was nothing to write.
};

absl::StatusOr<Stored> WritePlan(PlannedChange& change) {
  const WriteUnderWay under_way;
  std::random_device random;
  const std::string id =
      absl::StrFormat("enlist-%08x%08x%08x%08x", random(), random(), random(), random());
  v1::ChangeRequest request = change.request;
  WithFields(request, [&](auto& fields) { fields.set_request_id(id); });
  request.set_expect_plan(change.plan.id());
  v1::WriteResponse reply;
  RETURN_IF_ERROR(change.admin.Write(request, reply));
  change.admin.printer.Line(absl::StrCat("Stored as revision ", reply.revision(), "."));
  std::cout.flush();
  if (change.admin.json) RETURN_IF_ERROR(PrintJson(reply));
  return Stored{reply.revision(), id};
}

absl::StatusOr<Stored> ShowAndWrite(PlannedChange& change, bool yes) {
  constexpr int kMaxPlans = 10;
  const bool is_pinned = !change.request.expect_plan().empty();
  for (int plans = 1;; ++plans) {
    absl::Status shown = change.ShowPlan();
    if (shown.ok()) shown = change.Refusal();
    const bool has_changes = !change.plan.changes().empty();
    if (shown.ok() && has_changes && !is_pinned && !yes) shown = AskToWrite(change);
    if (!shown.ok() || !has_changes) {
      shown.Update(change.PrintPlanAsJson());
      RETURN_IF_ERROR(shown);
      return Stored{change.plan.revision()};
    }
    absl::StatusOr<Stored> stored = WritePlan(change);
    if (!absl::IsAborted(stored.status()) || is_pinned || plans == kMaxPlans) return stored;
    std::cerr << "enlist: " << stored.status().message() << "\n\n";
  }
}

// A restore can take the change away, and give its revision to another write.
absl::StatusOr<bool> IsStillStored(PlannedChange& change, const Stored& stored) {
  if (stored.request_id.empty()) {
    v1::Plan again;
    RETURN_IF_ERROR(change.admin.Call("PlanChange", change.request, again));
    return again.changes().empty();
  }
  v1::ListRevisionsRequest newest_first;
  newest_first.set_page_size(5);
  bool found = false;
  RETURN_IF_ERROR(change.admin.VisitRevisions(newest_first, [&](const v1::Revision& each) {
    found = each.request_id() == stored.request_id;
    return each.revision() > stored.revision;
  }));
  return found;
}

}  // namespace

absl::Status PlannedChange::CompleteRequest() {
  std::set<Network> named;
  for (const std::string& mcc : countries) {
    ASSIGN_OR_RETURN(const Network country, InField("--countries", Network::Parse(mcc, "")));
    if (named.insert(country).second) request.add_countries(country.ToString());
  }
  for (const v1::Policy& policy : request.apply().policies()) {
    const Network network = *feed::ParseNetwork(policy.network());
    if (named.empty() || named.contains(network.country())) continue;
    return InvalidArgument(Locate(network, sources),
                           " is in none of --countries; add its country, or leave the file out");
  }
  ASSIGN_OR_RETURN(const Accepted accepted, accept.Read());
  WithFields(request, [&](auto& fields) {
    for (const FindingId& id : accepted.ids) fields.add_accept(id.ToString());
  });
  return absl::OkStatus();
}

absl::Status PlannedChange::ShowPlan() {
  constexpr size_t kRoomForIds = 128;  // Those of the plan and of the request.
  if (request.ByteSizeLong() + kRoomForIds > kMaxRequestOctets) {
    return InvalidArgument(
        "the request is over the limit of ", kMaxRequestOctets >> 20,
        " MiB; change some countries at a time, with their files and --countries");
  }
  plan.Clear();
  RETURN_IF_ERROR(WithPlaces(admin.Call("PlanChange", request, plan), request, sources));
  admin.printer.Line("For " + TargetOf(*this));
  admin.printer.Plan(plan, sources);
  if (const int64_t revision = request.rollback().revision(); revision > 0 && plan.stores())
    admin.printer.Line(
        absl::StrCat("What revision ", revision, " did stays. `enlist undo` takes that back."));
  if (admin.printer.out().flush()) return absl::OkStatus();
  return absl::DataLossError("the plan could not be written in full");
}

absl::Status PlannedChange::Refusal() const {
  if (plan.refusal().empty()) return absl::OkStatus();
  std::vector<std::string> ids;
  for (const v1::Finding& finding : plan.findings()) {
    if (finding.refuses()) ids.push_back(finding.id());
  }
  if (!ids.empty() &&
      plan.refusal_status() == absl::StatusCodeToString(absl::StatusCode::kFailedPrecondition)) {
    admin.printer.out() << HowToAccept(ids);
    return absl::FailedPreconditionError("the write is refused for " +
                                         Counted(ids.size(), "doubt"));
  }
  return absl::FailedPreconditionError(absl::StrCat("the write is refused (",
                                                    Printable(plan.refusal_status()),
                                                    "): ", PrintableLines(plan.refusal())));
}

absl::Status PlannedChange::PrintPlanAsJson() const {
  return admin.json && !plan.id().empty() ? PrintJson(plan) : absl::OkStatus();
}

absl::Status ChangeWriter::Write() const {
  const std::string why = files::ReplaceStrayBytes(reason);
  if (const absl::Status utf8 = files::CheckUtf8(why); !utf8.ok())
    return Invalid("--reason", utf8.message());
  if (!why.empty()) WithFields(change.request, [&](auto& fields) { fields.set_reason(why); });
  if (!plan_id.empty()) {
    ASSIGN_OR_RETURN(*change.request.mutable_expect_plan(),
                     InField("--plan", ParsePlanId(plan_id)));
  }
  ASSIGN_OR_RETURN(const Stored stored, ShowAndWrite(change, yes));
  if (!wait.is_wanted()) return absl::OkStatus();
  std::optional<v1::ListClientsResponse> list;
  absl::Status arrived = wait.Wait(change.admin, list);
  if (list) {
    PrintCounts(*list, change.admin.printer);
    const absl::StatusOr<bool> is_stored = IsStillStored(change, stored);
    if (!is_stored.value_or(true)) {
      return absl::AbortedError(absl::StrCat(
          "the store no longer has this change, which it had at revision ", stored.revision,
          ". A restore, a failover or another write has taken it away; see `enlist history`"));
    }
    arrived.Update(is_stored.status());
  }
  if (arrived.ok()) return absl::OkStatus();
  const std::string done = stored.request_id.empty()
                               ? "The store had no change to make"
                               : absl::StrCat("The write is stored, as revision ", stored.revision);
  return {arrived.code(), absl::StrCat(arrived.message(), "\n", done,
                                       ", and only the wait has failed. See `enlist status`.")};
}

}  // namespace enlist::cli
