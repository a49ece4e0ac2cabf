#include "server/rpc/admin/writes.h"

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/feed/sha256.h"
#include "server/api/batch.h"
#include "server/api/convert.h"
#include "server/policy/service.h"

namespace enlist::rpc {
namespace {

using EditsFunction = decltype(Write::edits);

absl::Status Precondition(const Network& network, std::string description, const char* type) {
  return Refuse(absl::StatusCode::kFailedPrecondition,
                {network.ToString(), std::move(description), type});
}

auto Into(Violations& violations) {
  return
      [&](absl::string_view field, const absl::Status& error) { violations.Check(field, error); };
}

// Reads the fields that every write has.
template <typename Request>
absl::StatusOr<Write> CommonFields(const Request& request, const std::string& author) {
  Violations violations;
  CheckCommonFields(request.request_id(), request.reason(), request.accept_findings(),
                    request.accept(), Into(violations));
  RETURN_IF_ERROR(violations.ToStatus());

  const std::string method = MethodOf<Request>();
  return Write{
      .note = {author, method, request.reason(), request.request_id()},
      .fingerprint = request.request_id().empty()
                         ? ""
                         : feed::Sha256().Add(method).Add(request.SerializeAsString()).Finish(),
      .validate_only = request.validate_only(),
      .review = ToReview(request.accept_findings(), request.accept())};
}

v1::WriteResponse ToReply(const Plan& plan, int64_t revision) {
  v1::WriteResponse reply;
  reply.set_revision(revision);
  reply.set_policies_changed(static_cast<int>(plan.edits.size()));
  for (const auto& [network, differences] : plan.changes) {
    v1::WriteResponse::Change& change = *reply.add_changes();
    change.set_network(network.ToString());
    change.mutable_differences()->Add(differences.begin(), differences.end());
  }
  reply.set_changes_left_out(plan.changes_left_out);
  for (const Finding& finding : plan.findings.listed())
    *reply.add_findings() = enlist::ToProto(finding);
  reply.set_findings_left_out(plan.findings.left_out());
  return reply;
}

// `shown` is the network whose policy the reply includes.
template <typename Request>
WriteResult Run(const Request& request, const Writer& writer, const std::optional<Network>& shown,
                const EditsFunction& edits) {
  ASSIGN_OR_RETURN(Write write, CommonFields(request, writer.author));
  write.still_wanted = writer.still_wanted;
  write.edits = edits;
  if constexpr (std::is_same_v<Request, v1::RollbackRequest>)
    write.review.restores = request.revision();
  write.reply = [&](const Plan& plan, int64_t revision) {
    v1::WriteResponse reply = ToReply(plan, revision);
    if (shown) *reply.mutable_policy() = ToProtoWithEtag(*plan.after.Find(*shown));
    return reply.SerializeAsString();
  };
  ASSIGN_OR_RETURN(const std::string stored, writer.replica.Apply(write));
  v1::WriteResponse reply;
  if (!reply.ParseFromString(stored)) return absl::DataLossError("the stored reply is damaged");
  return reply;
}

// Replaces one policy with what `change` makes of its rules.
template <typename Request>
WriteResult EditRules(const Request& request, const Writer& writer, const Network& network,
                      const std::function<absl::Status(const Catalog&, Rules&)>& change) {
  return Run(request, writer, network, [&](const State& state, auto&) -> absl::StatusOr<Edits> {
    const Policy* stored = state.catalog.Find(network);
    Rules rules = stored != nullptr ? stored->rules() : Rules();
    RETURN_IF_ERROR(change(state.catalog, rules));
    absl::StatusOr<Policy> policy = Policy::Make(network, std::move(rules));
    if (policy.ok()) return Edits{{network, *std::move(policy)}};
    return Precondition(network, absl::StrCat("with this entry, ", policy.status().message()),
                        "LIST_TOO_LONG");
  });
}

template <typename Entry>
WriteResult Append(const v1::AddNumberRequest& request, const Writer& writer,
                   std::vector<Entry> Rules::* list, const absl::StatusOr<Entry>& entry) {
  const absl::StatusOr<Network> network = feed::ParseNetwork(request.network());
  Violations violations;
  violations.Check("", network.status());
  violations.Check(request.has_number() ? "number" : "extended_number", entry.status());
  RETURN_IF_ERROR(violations.ToStatus());

  return EditRules(request, writer, *network, [&](const Catalog&, Rules& rules) {
    const Entry* listed = nas::Find(rules.*list, entry->digits);
    if (listed != nullptr && *listed == *entry) return absl::OkStatus();
    if (const absl::string_view field = rules.FieldOf(entry->digits); !field.empty()) {
      return Precondition(
          *network,
          absl::StrCat("already has ", listed != nullptr ? nas::Describe(*listed) : entry->digits,
                       " in ", field,
                       ", and a number is in one list only, once; to move or "
                       "change it, send the whole policy with SetPolicy"),
          "NUMBER_ALREADY_LISTED");
    }
    (rules.*list).push_back(*entry);
    return absl::OkStatus();
  });
}

void CheckEtag(const std::string& field, const std::string& etag, const Network& network,
               const Catalog& catalog, Violations& violations) {
  const Policy* stored = catalog.Find(network);
  if (etag.empty() || (stored != nullptr && Etag(*stored) == etag)) return;
  violations.Add({field,
                  absl::StrCat(Quote(etag), " does not match: ", network.ToString(),
                               stored == nullptr ? " has no policy now" : " has changed",
                               "; read it with GetPolicy and edit that"),
                  "ETAG_MISMATCH"});
}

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

WriteResult Handle(const v1::SetPolicyRequest& request, const Writer& writer) {
  ASSIGN_OR_RETURN(const Policy policy, InField("policy", ParsePolicy(request.policy())));
  const Network& network = policy.network();
  return Run(request, writer, network, [&](const State& state, auto&) -> absl::StatusOr<Edits> {
    Violations mismatches;
    CheckEtag("policy.etag", request.policy().etag(), network, state.catalog, mismatches);
    RETURN_IF_ERROR(mismatches.ToStatus(absl::StatusCode::kAborted));
    return Edits{{network, policy}};
  });
}

WriteResult Handle(const v1::DeletePolicyRequest& request, const Writer& writer) {
  ASSIGN_OR_RETURN(const Network network, feed::ParseNetwork(request.network()));
  return Run(request, writer, {}, [&](const State& state, auto&) -> absl::StatusOr<Edits> {
    const bool edited_in_sql =
        state.damaged.contains(network.country().ToString()) || state.differing.contains(network);
    if (state.catalog.Find(network) == nullptr && !edited_in_sql) return NoPolicy(network);
    Violations mismatches;
    CheckEtag("etag", request.etag(), network, state.catalog, mismatches);
    RETURN_IF_ERROR(mismatches.ToStatus(absl::StatusCode::kAborted));
    return Edits{{network, std::nullopt}};
  });
}

WriteResult Handle(const v1::AddNumberRequest& request, const Writer& writer) {
  if (request.has_number()) {
    return Append(request, writer, &Rules::numbers, ParseNumber(request.number()));
  }
  if (request.has_extended_number()) {
    return Append(request, writer, &Rules::extended_numbers,
                  ParseNumber(request.extended_number()));
  }
  return Invalid("number", "is missing; send either number or extended_number");
}

WriteResult Handle(const v1::RemoveNumberRequest& request, const Writer& writer) {
  ASSIGN_OR_RETURN(const Network network, feed::ParseNetwork(request.network()));
  ASSIGN_OR_RETURN(const std::string digits, InField("digits", ParseDigits(request.digits())));
  return EditRules(request, writer, network, [&](const Catalog& catalog, Rules& rules) {
    const absl::string_view field = rules.FieldOf(digits);
    if (field == "numbers" || field == "extended_numbers") {
      rules.Erase(digits);
      return absl::OkStatus();
    }
    if (!ServiceOf(catalog.CountryOf(network).ListsOf(network), digits)) {
      return absl::NotFoundError(absl::StrCat(network.ToString(), " does not send ", digits,
                                              "; PreviewLists shows what it sends"));
    }
    return Precondition(network,
                        absl::StrCat("inherits ", digits, " from ", network.country().ToString(),
                                     "; add it to excluded_numbers with SetPolicy, or remove it "
                                     "from the country"),
                        "NUMBER_IS_INHERITED");
  });
}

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
