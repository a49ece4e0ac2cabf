// The writes to one policy.

#include "absl/strings/str_cat.h"
#include "common/base/text.h"
#include "server/api/convert.h"
#include "server/policy/service.h"
#include "server/rpc/admin/writes.h"

namespace enlist::rpc {
namespace {

absl::Status Precondition(const Network& network, std::string description, const char* type) {
  return Refuse(absl::StatusCode::kFailedPrecondition,
                {network.ToString(), std::move(description), type});
}

// Replaces one policy with what `change` makes of its rules.
Propose EditRules(const Network& network,
                  const std::function<absl::Status(const Catalog&, Rules&)>& change) {
  return [=](const State& state, auto&) -> absl::StatusOr<Proposal> {
    Rules rules = RulesOf(state.catalog.Find(network));
    RETURN_IF_ERROR(change(state.catalog, rules));
    absl::StatusOr<Policy> policy = Policy::Make(network, std::move(rules));
    if (policy.ok()) return Proposal{{{network, *std::move(policy)}}};
    return Precondition(network, absl::StrCat("with this entry, ", policy.status().message()),
                        "LIST_TOO_LONG");
  };
}

template <typename Item>
absl::StatusOr<Write> Append(const v1::AddNumberRequest& request, std::vector<Item> Rules::* list,
                             const absl::StatusOr<Item>& entry) {
  const absl::StatusOr<Network> network = feed::ParseNetwork(request.network());
  Violations violations;
  violations.Check("", network.status());
  violations.Check(request.has_number() ? "number" : "extended_number", entry.status());
  RETURN_IF_ERROR(violations.ToStatus());

  const auto append = [=, replace = request.replace()](const Catalog&, Rules& rules) {
    const auto listed = std::ranges::find(rules.*list, entry->digits, &Item::digits);
    const bool is_listed = listed != (rules.*list).end();
    if (is_listed && (replace || *listed == *entry)) {
      *listed = *entry;
      return absl::OkStatus();
    }
    if (replace) rules.Erase(entry->digits);
    if (const absl::string_view field = rules.FieldOf(entry->digits); !field.empty()) {
      return Precondition(
          *network,
          absl::StrCat("already has ", is_listed ? nas::Describe(*listed) : entry->digits, " in ",
                       field,
                       ", and a number is in one list only, once; to move or "
                       "change it, add \"replace\": true"),
          "NUMBER_ALREADY_LISTED");
    }
    (rules.*list).push_back(*entry);
    return absl::OkStatus();
  };
  return ToWrite(request, EditRules(*network, append), *network);
}

}  // namespace

absl::Status CheckEtag(const std::string& field, const std::string& etag, const Network& network,
                       const Catalog& catalog) {
  const Policy* stored = catalog.Find(network);
  if (etag.empty() || (stored != nullptr && Etag(*stored) == etag)) return absl::OkStatus();
  return Refuse(absl::StatusCode::kAborted,
                {field,
                 absl::StrCat(Quote(etag), " does not match: ", network.ToString(),
                              stored == nullptr ? " has no policy now" : " has changed",
                              "; read it with GetPolicy and edit that"),
                 "ETAG_MISMATCH"});
}

absl::StatusOr<Write> SetPolicy(const v1::SetPolicyRequest& request) {
  ASSIGN_OR_RETURN(const Policy policy, InField("policy", ParsePolicy(request.policy())));
  const auto set = [&request, policy](const State& state, auto&) -> absl::StatusOr<Proposal> {
    RETURN_IF_ERROR(
        CheckEtag("policy.etag", request.policy().etag(), policy.network(), state.catalog));
    return Proposal{{{policy.network(), policy}}};
  };
  return ToWrite(request, set, policy.network());
}

absl::StatusOr<Write> DeletePolicy(const v1::DeletePolicyRequest& request) {
  ASSIGN_OR_RETURN(const Network network, feed::ParseNetwork(request.network()));
  return ToWrite(
      request, [&request, network](const State& state, auto&) -> absl::StatusOr<Proposal> {
        const bool edited_in_sql = state.damaged.contains(network.country().ToString()) ||
                                   state.differing.contains(network);
        if (state.catalog.Find(network) == nullptr && !edited_in_sql) return NoPolicy(network);
        RETURN_IF_ERROR(CheckEtag("etag", request.etag(), network, state.catalog));
        return Proposal{{{network, std::nullopt}}};
      });
}

absl::StatusOr<Write> AddNumber(const v1::AddNumberRequest& request) {
  if (request.has_number()) return Append(request, &Rules::numbers, ParseNumber(request.number()));
  if (request.has_extended_number())
    return Append(request, &Rules::extended_numbers, ParseNumber(request.extended_number()));
  return Invalid("number", "is missing; send either number or extended_number");
}

absl::StatusOr<Write> RemoveNumber(const v1::RemoveNumberRequest& request) {
  ASSIGN_OR_RETURN(const Network network, feed::ParseNetwork(request.network()));
  ASSIGN_OR_RETURN(const std::string digits, InField("digits", ParseDigits(request.digits())));
  const auto remove = [=](const Catalog& catalog, Rules& rules) {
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
  };
  return ToWrite(request, EditRules(network, remove), network);
}

}  // namespace enlist::rpc
