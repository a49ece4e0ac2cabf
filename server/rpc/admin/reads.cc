#include "server/rpc/admin/reads.h"

#include <limits>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "server/api/convert.h"
#include "server/api/replies.h"
#include "server/replica/past.h"

namespace enlist::rpc {
namespace {

// A page ends here, well below the 4 MiB that a client takes by default.
constexpr size_t kPageOctets = 3 << 20;

absl::StatusOr<int> PageSize(int asked, int usual, int most) {
  if (asked < 0) return Invalid("page_size", asked, " is negative; write 1 to ", most);
  return asked == 0 ? usual : std::min(asked, most);
}

// A token holds the query that it belongs to, and where the next page starts.
std::string ToToken(absl::string_view query, absl::string_view position) {
  return absl::WebSafeBase64Escape(absl::StrCat(query, " ", position));
}

std::string PositionIn(const std::string& token, absl::string_view query) {
  std::string text;
  if (!absl::WebSafeBase64Unescape(token, &text)) return "";
  absl::string_view position = text;
  return absl::ConsumePrefix(&position, absl::StrCat(query, " ")) ? std::string(position) : "";
}

absl::Status BadToken(const std::string& token) {
  return Invalid("page_token", Quote(token), " is not from this query; send the last ",
                 "next_page_token, with the same other fields");
}

v1::Revision ToProto(const store::Revision& revision) {
  v1::Revision proto = enlist::ToProto(static_cast<const PastWrite&>(revision));
  for (const auto& [area, mark] : revision.marks) *proto.add_marks() = enlist::ToProto(area, mark);
  for (const auto& [network, before, after] : revision.changes) {
    v1::Revision::Change& change = *proto.add_changes();
    change.set_network(network.ToString());
    if (before) *change.mutable_before() = enlist::ToProto(*before);
    if (after) *change.mutable_after() = enlist::ToProto(*after);
  }
  proto.set_changes_left_out(revision.changes_left_out);
  for (const AcceptedDoubt& doubt : revision.accepted)
    *proto.add_accepted_findings() = enlist::ToProto(doubt);
  return proto;
}

// The table has an entry for an area that sends only placeholders, and that is no policy.
void UncountMarks(const Catalog& catalog, v1::GetStatusResponse& reply) {
  for (const auto& [name, country] : catalog.countries()) {
    for (const auto& [area, mark] : country->marks()) {
      if (country->Find(area) != nullptr) continue;
      area.is_snpn() ? reply.set_snpns(reply.snpns() - 1)
                     : reply.set_countries(reply.countries() - 1);
    }
  }
}

}  // namespace

absl::StatusOr<State> StateAt(Replica& replica, const std::optional<int64_t>& revision,
                              const std::set<Network>& networks) {
  if (!revision) {
    ASSIGN_OR_RETURN(const auto state, replica.Latest());
    return *state;
  }
  State then;
  RETURN_IF_ERROR(replica.Read([&](const State& now, store::Transaction& transaction) {
    ASSIGN_OR_RETURN(Catalog catalog, NetworksAt(*revision, networks, now, transaction));
    then = State().Next({now.head.database_id, *revision, ""}, std::move(catalog));
    return absl::OkStatus();
  }));
  return then;
}

absl::StatusOr<v1::GetPolicyResponse> GetPolicy(const v1::GetPolicyRequest& request,
                                                Replica& replica) {
  ASSIGN_OR_RETURN(const Network network, feed::ParseNetwork(request.network()));
  ASSIGN_OR_RETURN(const auto state, replica.Latest());
  const Policy* policy = state->catalog.Find(network);
  if (policy == nullptr) return NoPolicy(network);
  v1::GetPolicyResponse reply;
  *reply.mutable_policy() = ToProtoWithEtag(*policy);
  return reply;
}

absl::StatusOr<v1::ListPoliciesResponse> ListPolicies(const v1::ListPoliciesRequest& request,
                                                      Replica& replica) {
  ASSIGN_OR_RETURN(const int page_size, PageSize(request.page_size(), 100, 1000));
  const absl::StatusOr<Network> first = Network::Parse(
      request.page_token().empty() ? "000" : PositionIn(request.page_token(), "policies"));
  if (!first.ok()) return BadToken(request.page_token());
  ASSIGN_OR_RETURN(const auto state, replica.Latest());

  v1::ListPoliciesResponse reply;
  reply.set_revision(state->head.revision);
  size_t octets = 0;
  for (const auto& [name, country] : state->catalog.countries()) {
    const Country::Members& members = country->members();
    for (auto member = members.lower_bound(*first); member != members.end(); ++member) {
      if (reply.policies_size() == page_size || octets > kPageOctets) {
        reply.set_next_page_token(ToToken("policies", member->first.ToString()));
        return reply;
      }
      octets += (*reply.add_policies() = ToProtoWithEtag(member->second->policy)).ByteSizeLong();
    }
  }
  return reply;
}

absl::StatusOr<v1::ListRevisionsResponse> ListRevisions(const v1::ListRevisionsRequest& request,
                                                        Replica& replica) {
  ASSIGN_OR_RETURN(const int page_size, PageSize(request.page_size(), 20, 100));
  std::optional<Network> network;
  if (request.has_network()) {
    ASSIGN_OR_RETURN(network, feed::ParseNetwork(request.network()));
  }
  std::string digits;
  if (!request.digits().empty()) {
    ASSIGN_OR_RETURN(digits, InField("digits", ParseDigits(request.digits())));
  }
  const std::string query = absl::StrCat("revisions/", network ? network->ToString() : "",
                                         digits.empty() ? "" : "/", digits);
  int64_t newest = std::numeric_limits<int64_t>::max();
  if (!request.page_token().empty() &&
      !absl::SimpleAtoi(PositionIn(request.page_token(), query), &newest)) {
    return BadToken(request.page_token());
  }
  std::vector<store::Revision> revisions;
  RETURN_IF_ERROR(replica.Read([&](const State&, store::Transaction& transaction) {
    if (request.has_until()) {
      ASSIGN_OR_RETURN(const int64_t last, transaction.RevisionAt(TimeIn(request.until())));
      newest = std::min(newest, last);
    }
    revisions = transaction.ListRevisions(newest, page_size + 1, network, digits);
    return absl::OkStatus();
  }));

  v1::ListRevisionsResponse reply;
  reply.set_digits(digits);
  size_t octets = 0;
  for (const store::Revision& revision : revisions) {
    if (reply.revisions_size() == page_size || octets > kPageOctets) {
      reply.set_next_page_token(ToToken(query, absl::StrCat(revision.revision)));
      break;
    }
    octets += (*reply.add_revisions() = ToProto(revision)).ByteSizeLong();
  }
  return reply;
}

absl::StatusOr<v1::GetStatusResponse> GetStatus(const v1::GetStatusRequest& /*request*/,
                                                Replica& replica) {
  constexpr int kMaxListed = 50;
  const Health health = replica.health();
  v1::GetStatusResponse reply;
  reply.set_version(ENLIST_VERSION);
  reply.set_database_state(static_cast<v1::GetStatusResponse::DatabaseState>(health.database));
  reply.set_database_error(health.error);
  reply.set_seconds_since_sync(health.seconds_since_sync);
  for (const auto& [country, reason] : health.damaged) {
    if (reply.damaged_countries_size() == kMaxListed) break;
    reply.add_damaged_countries(absl::StrCat(country, ": ", reason));
  }
  reply.set_damaged_countries_left_out(static_cast<int>(health.damaged.size()) -
                                       reply.damaged_countries_size());
  if (const Replica::StatePointer state = replica.state()) {
    for (const auto& [network, written] : state->differing) {
      if (reply.differing_policies_size() == kMaxListed) break;
      reply.add_differing_policies(network.ToString());
    }
    reply.set_differing_policies_left_out(static_cast<int>(state->differing.size()) -
                                          reply.differing_policies_size());
  }
  if (const LiveTable::Pointer table = replica.live().Get()) {
    reply.set_revision(table->revision());
    reply.set_database_id(table->database_id());
    reply.set_countries(table->Count(Source::kCountry));
    reply.set_plmns(table->Count(Source::kPlmn));
    reply.set_snpns(table->Count(Source::kSnpn));
    const Replica::StatePointer state = replica.state();
    if (state != nullptr && state->table->revision() == table->revision())
      UncountMarks(state->catalog, reply);
  }
  return reply;
}

}  // namespace enlist::rpc
