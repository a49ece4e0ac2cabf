// The writes to many policies.

#include "absl/strings/str_cat.h"
#include "server/rpc/admin/submit.h"

namespace enlist::rpc {
namespace {

absl::StatusOr<Batch> ValidBatch(const v1::ApplyPoliciesRequest& request) {
  Violations violations;
  Batch batch = ParseBatch(request, Into(violations));
  RETURN_IF_ERROR(violations.ToStatus());
  return batch;
}

// For a write that stands for the whole store, or for all of one country. Damage is in no revision,
// so nothing else would lead the write to those rows.
Edits TouchingDamage(Edits edits, const State& state, const std::optional<Network>& only = {}) {
  for (const auto& [name, reason] : state.damaged) {
    const absl::StatusOr<Network> country = Network::Parse(name);
    if (!country.ok() || (only && *only != *country)) continue;
    const Policy* served = state.catalog.Find(*country);
    edits.try_emplace(*country, served != nullptr ? std::optional(*served) : std::nullopt);
  }
  return edits;
}

}  // namespace

WriteResult Handle(const v1::ApplyPoliciesRequest& request, const Writer& writer) {
  ASSIGN_OR_RETURN(const Batch batch, ValidBatch(request));
  return Run(request, writer, {}, [&](const State& state, auto&) -> absl::StatusOr<Edits> {
    Violations mismatches;
    for (int i = 0; i < request.policies_size(); ++i) {
      CheckEtag(PolicyField(i) + ".etag", request.policies(i).etag(), batch.policies[i].network(),
                state.catalog, mismatches);
    }
    RETURN_IF_ERROR(mismatches.ToStatus(absl::StatusCode::kAborted));
    Edits edits = batch.ToEdits();
    if (!request.prune()) return edits;
    for (const auto& [name, country] : state.catalog.countries()) {
      for (const auto& [network, member] : country->members()) edits.try_emplace(network);
    }
    for (const auto& [network, written] : state.differing) edits.try_emplace(network);
    return TouchingDamage(std::move(edits), state);
  });
}

WriteResult Handle(const v1::RollbackRequest& request, const Writer& writer) {
  if (!request.has_revision()) {
    return Invalid("revision", "is missing; write the one to go back to, from ListRevisions");
  }
  std::optional<Network> country;
  if (request.has_network()) {
    ASSIGN_OR_RETURN(country, feed::ParseNetwork(request.network()));
    if (!country->is_country()) {
      return Invalid("network",
                     absl::StrCat(country->ToString(),
                                  " is not a country; a country is "
                                  "rolled back with all its networks, so write mcc alone"));
    }
  }
  return Run(request, writer, {},
             [&](const State& state, store::Transaction& transaction) -> absl::StatusOr<Edits> {
               ASSIGN_OR_RETURN(Edits edits,
                                EditsBackTo(request.revision(), country, state, transaction));
               return TouchingDamage(std::move(edits), state, country);
             });
}

}  // namespace enlist::rpc
