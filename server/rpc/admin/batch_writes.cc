// The writes to many policies: an apply, an undo or a rollback, by itself or as a change with a
// plan.

#include "absl/strings/str_cat.h"
#include "common/base/text.h"
#include "server/api/convert.h"
#include "server/replica/past.h"
#include "server/replica/plan_id.h"
#include "server/rpc/admin/writes.h"

namespace enlist::rpc {
namespace {

// The countries that a write is about. With none, it is about all.
using Scope = std::set<Network>;

// For a write that stands for all that is in its scope. Invalid rows are not in the history. Name
// their countries, so that this write repairs them.
Edits Covering(const Scope& scope, Edits edits, const State& state) {
  for (const auto& [name, reason] : state.damaged) {
    const absl::StatusOr<Network> country = Network::Parse(name);
    if (!country.ok()) continue;
    const Policy* served = state.catalog.Find(*country);
    edits.try_emplace(*country, served != nullptr ? std::optional(*served) : std::nullopt);
  }
  std::erase_if(edits, [&](const auto& edit) { return !IsIn(scope, edit.first); });
  return edits;
}

absl::StatusOr<Write> ApplyIn(const Scope& scope, const v1::ApplyPoliciesRequest& request,
                              bool drop_placeholders) {
  Violations violations;
  Batch batch = ParseBatch(request, Into(violations));
  for (const auto& [network, position] : batch.positions) {
    if (IsIn(scope, network)) continue;
    violations.Add(
        {PolicyField(position) + ".network",
         network.ToString() + " is in none of `countries`; add its country, or leave it out"});
  }
  RETURN_IF_ERROR(violations.ToStatus());
  auto apply = [&request, scope, drop_placeholders, batch = std::move(batch)](
                   const State& state, auto&) -> absl::StatusOr<Proposal> {
    Violations mismatches;
    for (int i = 0; i < request.policies_size(); ++i) {
      mismatches.Check("", CheckEtag(PolicyField(i) + ".etag", request.policies(i).etag(),
                                     batch.policies[i].network(), state.catalog));
    }
    RETURN_IF_ERROR(mismatches.ToStatus(absl::StatusCode::kAborted));
    Proposal proposal{batch.ToEdits()};
    const auto countries = scope.empty() ? CountriesOf(proposal.edits) : scope;
    if (drop_placeholders) proposal.drop_placeholders = countries;
    if (!request.prune()) {
      for (const Network& name : countries) {
        for (const auto& [network, member] : state.catalog.CountryOf(name).members()) {
          if (!proposal.edits.contains(network)) proposal.kept.push_back(network);
        }
      }
      for (const auto& [name, country] : state.catalog.countries()) {
        if (IsIn(scope, name) && !countries.contains(name) && !country->members().empty())
          ++proposal.kept_countries;
      }
      return proposal;
    }
    for (const auto& [name, country] : state.catalog.countries()) {
      for (const auto& [network, member] : country->members()) proposal.edits.try_emplace(network);
    }
    for (const auto& [network, written] : state.differing) proposal.edits.try_emplace(network);
    proposal.edits = Covering(scope, std::move(proposal.edits), state);
    return proposal;
  };
  return ToWrite(request, std::move(apply));
}

// Of an undo or a rollback.
absl::StatusOr<Scope> Narrowed(Scope scope, const auto& request) {
  if (!request.has_revision())
    return Invalid("revision", "is missing; write one that ListRevisions shows");
  if (request.has_network()) {
    ASSIGN_OR_RETURN(const Network country, feed::ParseNetwork(request.network()));
    if (!country.is_country()) {
      return Invalid("network", country.ToString() +
                                    " is not a country; a country is taken back with all its "
                                    "networks, so write mcc alone");
    }
    if (!IsIn(scope, country))
      return Invalid("network", "is in none of `countries`; send only one of the two");
    scope = {country};
  }
  return scope;
}

absl::StatusOr<Write> UndoIn(const Scope& outer, const v1::UndoRequest& request) {
  ASSIGN_OR_RETURN(const Scope scope, Narrowed(outer, request));
  ASSIGN_OR_RETURN(Write undo,
                   ToWrite(request, std::bind_front(ProposeUndo, request.revision(), scope)));
  undo.note.undone_revision = request.revision();
  return undo;
}

absl::StatusOr<Write> RollbackIn(const Scope& outer, const v1::RollbackRequest& request) {
  ASSIGN_OR_RETURN(const Scope scope, Narrowed(outer, request));
  const auto roll_back = [&request, scope](const State& state, store::Transaction& transaction) {
    auto proposal = ProposeRollback(request.revision(), scope, state, transaction);
    if (proposal.ok()) proposal->edits = Covering(scope, std::move(proposal->edits), state);
    return proposal;
  };
  ASSIGN_OR_RETURN(Write rollback, ToWrite(request, roll_back));
  rollback.note.restored_revision = request.revision();
  return rollback;
}

absl::StatusOr<Write> WriteIn(const v1::ChangeRequest& request) {
  Scope scope;
  for (int i = 0; i < request.countries_size(); ++i) {
    const absl::StatusOr<Network> country = Network::Parse(request.countries(i), "");
    if (!country.ok())
      return Invalid(absl::StrCat("countries[", i, "]"),
                     Quote(request.countries(i)) + " is not an MCC; write its three digits");
    scope.insert(*country);
  }
  if (request.has_apply())
    return InField("apply", ApplyIn(scope, request.apply(), request.drop_placeholders()));
  if (request.drop_placeholders())
    return Invalid("drop_placeholders", "goes with apply; remove it");
  if (request.has_undo()) return InField("undo", UndoIn(scope, request.undo()));
  if (request.has_rollback()) return InField("rollback", RollbackIn(scope, request.rollback()));
  return Invalid("apply", "is missing; send apply, undo or rollback");
}

}  // namespace

absl::StatusOr<Write> ApplyPolicies(const v1::ApplyPoliciesRequest& request) {
  return ApplyIn({}, request, /*drop_placeholders=*/false);
}

absl::StatusOr<Write> Undo(const v1::UndoRequest& request) { return UndoIn({}, request); }

absl::StatusOr<Write> Rollback(const v1::RollbackRequest& request) {
  return RollbackIn({}, request);
}

absl::StatusOr<Write> ApplyChange(const v1::ChangeRequest& request) {
  ASSIGN_OR_RETURN(Write change, WriteIn(request));
  change.expect_plan = "";
  if (request.expect_plan().empty()) return change;
  ASSIGN_OR_RETURN(change.expect_plan, InField("expect_plan", ParsePlanId(request.expect_plan())));
  return change;
}

}  // namespace enlist::rpc
