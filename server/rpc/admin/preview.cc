// PreviewLists. It shows what decodes from the served bytes, not what was meant.

#include "common/base/status.h"
#include "common/nas/anqp.h"
#include "server/rpc/admin/inspect.h"
#include "server/rpc/admin/reads.h"
#include "server/rpc/query.h"

namespace enlist::rpc {
namespace {

void ShowOrigins(const Network& network, const Rules& own, bool is_placeholder,
                 v1::ListView& view) {
  if (is_placeholder) return view.mutable_numbers(0)->set_placeholder(true);
  for (v1::ListedNumber& number : *view.mutable_numbers()) {
    const bool is_own = !own.FieldOf(number.digits()).empty();
    number.set_origin((is_own ? network : network.country()).ToString());
  }
}

}  // namespace

absl::StatusOr<v1::PreviewListsResponse> PreviewLists(const v1::PreviewListsRequest& request,
                                                      Replica& replica) {
  ASSIGN_OR_RETURN(const Query query, Query::Parse(request));
  ASSIGN_OR_RETURN(const State state, StateAt(replica, RevisionIn(request), {query.network}));
  const Network& network = query.network;
  const Answer answer = query.AnswerIn(*state.table);
  ASSIGN_OR_RETURN(const nas::Decoded decoded, nas::Decode(answer.ToIes()));
  v1::PreviewListsResponse reply;
  Show(decoded, reply);
  const Rules& own = RulesOf(state.catalog.Find(network));
  if (reply.has_emergency_number_list())
    ShowOrigins(network, own, answer.placeholders.basic, *reply.mutable_emergency_number_list());
  if (reply.has_extended_emergency_number_list()) {
    ShowOrigins(network, own, answer.placeholders.extended,
                *reply.mutable_extended_emergency_number_list());
  }
  reply.set_revision(state.head.revision);
  reply.set_source(ToProto(answer.source));
  for (const std::string& mcc : network.CountryMccs()) reply.add_covered_mccs(mcc);

  const nas::AnqpElement anqp =
      nas::EncodeAnqp(network.mcc(), state.catalog.CountryOf(network).ListsOf(network));
  if (!anqp.urns.empty() || !anqp.left_out.empty()) {
    reply.mutable_anqp()->mutable_urns()->Add(anqp.urns.begin(), anqp.urns.end());
    reply.mutable_anqp()->mutable_left_out()->Add(anqp.left_out.begin(), anqp.left_out.end());
    reply.mutable_anqp()->mutable_warnings()->Add(anqp.warnings.begin(), anqp.warnings.end());
    reply.mutable_anqp()->set_hostapd(anqp.HostapdLine());
  }
  return reply;
}

}  // namespace enlist::rpc
