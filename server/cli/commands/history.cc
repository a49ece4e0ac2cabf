#include "absl/strings/str_cat.h"
#include "server/api/convert.h"
#include "server/cli/admin_client.h"

namespace enlist::cli {
namespace {

Rules RulesOf(const v1::Policy& proto) {
  const absl::StatusOr<Policy> policy = ParsePolicy(proto);
  return policy.ok() ? policy->rules() : Rules();  // An absent one has no network.
}

// `whole` is false if each policy has been cut down to one number.
void PrintRevision(const v1::Revision& revision, bool whole, const Printer& printer) {
  printer.Line(absl::StrCat("revision ", revision.revision(), "  ", FormatTime(revision.time()),
                            "  ", revision.author()),
               Printer::Style::kBold);
  if (!revision.reason().empty()) printer.Line("  reason: " + revision.reason());
  std::string how = "  through " + revision.method();
  if (!revision.plan().empty()) absl::StrAppend(&how, ", plan ", revision.plan());
  if (revision.has_undone_revision())
    absl::StrAppend(&how, ", undoing revision ", revision.undone_revision());
  if (revision.has_restored_revision())
    absl::StrAppend(&how, ", back to revision ", revision.restored_revision());
  printer.Line(how);
  for (const v1::Revision::Change& change : revision.changes()) {
    printer.Line("  " + change.network());
    std::vector<Change> changes = ChangesInRules(RulesOf(change.before()), RulesOf(change.after()));
    if (whole && change.has_before() != change.has_after()) {
      changes.insert(changes.begin(),
                     {Change::Subject::kPolicy,
                      change.has_after() ? Change::Kind::kAdd : Change::Kind::kRemove});
    }
    for (const Change& each : changes) printer.Difference("    ", each.kind, Describe(each));
  }
  if (revision.changes_left_out() > 0) {
    printer.Line("  and " + Counted(revision.changes_left_out(), "more network") +
                 ", which show if you name their country or them");
  }
  if (whole) {
    for (const v1::Revision::Mark& mark : revision.marks())
      printer.Line(
          absl::StrCat("  ", mark.network(), " ", Describe(ChangeOfMark({}, MarkIn(mark)))));
    for (const v1::Finding& finding : revision.accepted_findings())
      printer.Line("  accepted " + (finding.id().empty() ? finding.message() : finding.id()));
  }
  printer.Line("");
}

struct HistoryCommand {
  Flags& flags;
  const std::optional<std::string>& network =
      flags.Argument<std::optional<std::string>>("[NETWORK]");
  const std::string& number = flags.Add("number", "Show only the changes to this number.");
  const std::optional<int>& limit =
      flags.Add<std::optional<int>>("limit", "Show only this many revisions.", {.min = 1});
  AdminClient admin{flags};

  Exit Run() {
    v1::ListRevisionsRequest request;
    if (network) {
      ASSIGN_OR_RETURN(const Network parsed, Network::Parse(*network));
      *request.mutable_network() = feed::ToProto(parsed);
    }
    if (!number.empty()) {
      ASSIGN_OR_RETURN(*request.mutable_digits(), InField("--number", ParseDigits(number)));
    }
    v1::ListRevisionsResponse all;
    all.set_digits(request.digits());
    request.set_page_size(limit.value_or(0));
    int count = 0;
    RETURN_IF_ERROR(admin.VisitRevisions(request, [&](const v1::Revision& revision) {
      if (admin.json) {
        *all.add_revisions() = revision;
      } else {
        PrintRevision(revision, request.digits().empty(), admin.printer);
      }
      return ++count != limit;
    }));
    if (admin.json) return PrintJson(all);
    admin.printer.Line(Counted(count, "revision"));
    if (!number.empty() && count > 0)
      admin.printer.Line(
          "A revision may have changed other numbers too. Leave out --number to see them.");
    return absl::OkStatus();
  }
};

const bool kHistory =
    Register<HistoryCommand>("history", "Show who changed what, when and why, newest first.");

}  // namespace
}  // namespace enlist::cli
