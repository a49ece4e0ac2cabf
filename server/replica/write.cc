#include "server/replica/write.h"

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/replica/plan_id.h"

namespace enlist {
namespace {

absl::Status CheckRights(const Write& write, const std::set<Network>& countries) {
  if (!write.only_in) return absl::OkStatus();
  const auto other = std::ranges::find_if(
      countries, [&](const Network& name) { return !write.only_in->contains(name); });
  if (other == countries.end()) return absl::OkStatus();
  return absl::PermissionDeniedError(absl::StrCat(
      Quote(write.note.author), " may change only ", ToCommaList(*write.only_in), ", and not ",
      other->ToString(),
      "; keep to those with --countries, or add the country to --admin_country_writers"));
}

}  // namespace

absl::StatusOr<std::optional<std::string>> FindFirstReply(const Write& write,
                                                          store::Transaction& transaction) {
  const std::string& request_id = write.note.request_id;
  const auto first = request_id.empty() ? std::nullopt : transaction.FindRequest(request_id);
  if (!first) return std::nullopt;
  if (write.only_in) {
    RETURN_IF_ERROR(CheckRights(write, transaction.CountriesChangedBy(request_id)));
  }
  if (first->fingerprint == write.fingerprint) return first->reply;
  return Invalid("request_id", Quote(request_id) + " was used for another request; use a new id");
}

absl::StatusOr<Plan> MakePlan(const Write& write, const State& state, Listing listing,
                              store::Transaction& transaction) {
  ASSIGN_OR_RETURN(Proposal proposal, write.propose(state, transaction));
  const std::set<Network> named = CountriesOf(proposal.edits);
  // Any write to a damaged country mends its rows, even one that changes no policy.
  for (const Network& name : named) {
    if (state.damaged.contains(name.ToString())) proposal.repaired.insert(name);
  }
  // One that asks for what an edit in SQL has already made brings the history up to date.
  for (const auto& [network, written] : state.differing) {
    const auto edit = proposal.edits.find(network);
    if (edit != proposal.edits.end() && state.catalog.Has(network, edit->second))
      proposal.recorded.emplace(network, written);
  }
  if (write.note.is_batch() && state.head.revision > 0) proposal.batch_author = write.note.author;

  Plan plan = PlanWrite(state.catalog, std::move(proposal), write.accepted,
                        transaction.ReadHistory(), listing);
  plan.revision = state.head.revision;
  plan.database_id = state.head.database_id;
  std::set<Network> affected = plan.proposal.repaired;
  affected.merge(CountriesOf(plan.proposal.edits));
  affected.merge(CountriesOf(plan.MarkEdits()));
  // Files may hold other countries as they are, but a write that is about none of its own is
  // denied.
  const bool names_its_own =
      write.only_in && std::ranges::find_first_of(named, *write.only_in) != named.end();
  absl::Status guards = CheckRights(write, affected.empty() && !names_its_own ? named : affected);
  if (write.expect_plan) plan.id = PlanId(state, plan, affected, transaction);
  const std::string expected = write.expect_plan.value_or("");
  // A job that runs again finds its own write, and nothing left to do.
  if (!expected.empty() && !(affected.empty() && WasCarriedOut(expected, transaction)))
    guards.Update(CheckSamePlan(expected, plan.id, named, transaction));
  if (!guards.ok()) plan.refusal = guards;
  return plan;
}

std::shared_ptr<const State> StorePlan(const Plan& plan, const Note& note,
                                       std::shared_ptr<const State> state,
                                       store::Transaction& transaction) {
  for (const Network& name : plan.proposal.repaired)
    transaction.RewriteCountry(name, plan.before.CountryOf(name));
  if (!plan.proposal.repaired.empty())
    state = std::make_shared<State>(LoadState(transaction.ReadHead(), transaction));
  if (!plan.stores()) return state;
  store::Head head = transaction.SaveRevision(state->head, plan, note);
  return std::make_shared<State>(state->Next(std::move(head), plan.after, plan.proposal.edits));
}

}  // namespace enlist
