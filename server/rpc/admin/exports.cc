// The store in one piece, now or in the past.

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "server/api/convert.h"
#include "server/replica/past.h"
#include "server/rpc/admin/reads.h"

namespace enlist::rpc {
namespace {

absl::StatusOr<int64_t> RevisionAskedFor(const v1::ReadStoreRequest& request,
                                         store::Transaction& transaction) {
  constexpr absl::Duration kClocksMayDiffer = absl::Minutes(1);
  if (request.has_revision()) return request.revision();
  const absl::Time time = TimeIn(request.time());
  if (time > absl::FromUnixMicros(transaction.ReadViewTime().micros) + kClocksMayDiffer)
    return Invalid("time",
                   "is yet to come, on the database's clock; leave it out to get the present");
  return transaction.RevisionAt(std::max(time, absl::UnixEpoch()));
}

// With no `networks`, of all.
void Export(const Catalog& catalog, const std::set<Network>& networks, bool with_accept,
            v1::ReadStoreResponse& reply) {
  Edits chosen;
  for (const Network& name :
       networks.empty() ? CountriesOf(catalog.countries()) : CountriesOf(networks)) {
    const Country& country = catalog.CountryOf(name);
    for (const auto& [area, mark] : country.marks())
      *reply.add_marks() = enlist::ToProto(area, mark);
    for (const auto& [network, member] : country.members()) {
      if (networks.empty() || networks.contains(name) || networks.contains(network)) {
        *reply.mutable_exported()->add_policies() = ToProto(member->policy);
        if (with_accept && !networks.empty()) chosen.emplace(network, member->policy);
      } else if (network == name) {
        *reply.add_inherited() = ToProto(member->policy);
      }
    }
  }
  if (!with_accept) return;
  Country::Overflows none;
  // Ids and never codes, which would accept the typos of a later edit too.
  for (const FindingId& id :
       DoubtsOnLoading(networks.empty() ? catalog : Catalog().With(chosen, none)))
    reply.mutable_exported()->add_accept(id.ToString());
}

}  // namespace

absl::StatusOr<v1::ReadStoreResponse> ReadStore(const v1::ReadStoreRequest& request,
                                                Replica& replica) {
  std::set<Network> networks;
  for (int i = 0; i < request.networks_size(); ++i) {
    const v1::Network& typed = request.networks(i);
    ASSIGN_OR_RETURN(const Network network,
                     InField(absl::StrCat("networks[", i, "]"),
                             Network::Parse(typed.mcc(), typed.mnc(), typed.nid())));
    networks.insert(network);
  }
  v1::ReadStoreResponse reply;
  Catalog catalog;
  const bool has_whole_country =
      networks.empty() || std::ranges::any_of(networks, &Network::is_country);
  // Never from memory: an old export, applied with prune, would undo newer writes.
  RETURN_IF_ERROR(replica.Read([&](const State& now,
                                   store::Transaction& transaction) -> absl::Status {
    int64_t revision = now.head.revision;
    catalog = now.catalog;
    if (request.at_case() != v1::ReadStoreRequest::AT_NOT_SET) {
      ASSIGN_OR_RETURN(revision, RevisionAskedFor(request, transaction));
      ASSIGN_OR_RETURN(catalog, has_whole_country
                                    ? CountriesAt(revision, CountriesOf(networks), now, transaction)
                                    : NetworksAt(revision, networks, now, transaction));
    }
    reply.set_revision(revision);
    for (const PastWrite& write : transaction.ReadWrites({revision, revision + 1}))
      *(write.revision == revision ? reply.mutable_from() : reply.mutable_until()) =
          ToTimestamp(write.time);
    return absl::OkStatus();
  }));
  Export(catalog, networks, !request.omit_accept(), reply);
  return reply;
}

absl::StatusOr<v1::ApplyPoliciesRequest> ExportPolicies(
    const v1::ExportPoliciesRequest& /*request*/, Replica& replica) {
  ASSIGN_OR_RETURN(v1::ReadStoreResponse all, ReadStore(v1::ReadStoreRequest(), replica));
  return std::move(*all.mutable_exported());
}

}  // namespace enlist::rpc
