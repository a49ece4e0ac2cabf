#include <grpcpp/channel.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "common/feed/feed.h"
#include "common/follow/channel.h"
#include "enlist/v1/emergency_list.grpc.pb.h"
#include "server/cli/print_lists.h"
#include "server/cli/shared_flags.h"

namespace enlist::cli {
namespace {

struct QueryCommand {
  Flags& flags;
  const std::string& typed_network = flags.Argument("NETWORK");
  const bool& non_3gpp =
      flags.Add<bool>("non_3gpp", "Ask as for a registration over non-3GPP access.");
  const std::string& ue_mcc = flags.Add("ue_mcc", "The country that the handset is in.");
  const std::string& given_server =
      flags.Add("server", "The AMF port to ask, if it is not --listen.", {.no_controls = true});
  const std::string& listen = AddListen(flags);
  const follow::Tls& tls = AddTls(flags);

  absl::StatusOr<v1::GetEmergencyListsResponse> Ask(const Network& network) const {
    const std::string& server = given_server.empty() ? listen : given_server;
    ASSIGN_OR_RETURN(const auto channel, follow::OpenChannel({server}, tls));
    v1::GetEmergencyListsRequest request;
    *request.mutable_network() = feed::ToProto(network);
    request.set_access(non_3gpp ? v1::ACCESS_NON_3GPP : v1::ACCESS_3GPP);
    request.set_ue_mcc(ue_mcc);
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(5));
    v1::GetEmergencyListsResponse reply;
    const grpc::Status status =
        v1::EmergencyListService::NewStub(channel)->GetEmergencyLists(&context, request, &reply);
    if (status.ok()) return reply;
    return absl::UnavailableError(
        absl::StrCat("asking ", server, " (--server): ", status.error_message()));
  }

  Exit Run() const {
    ASSIGN_OR_RETURN(const Network parsed, Network::Parse(typed_network));
    ASSIGN_OR_RETURN(const v1::GetEmergencyListsResponse reply, Ask(parsed));
    ASSIGN_OR_RETURN(const nas::Decoded decoded,
                     nas::Decode(nas::Ies{reply.emergency_number_list().encoded(),
                                          reply.extended_emergency_number_list().encoded(),
                                          reply.non_3gpp_policies().encoded()}));
    const nas::ListKinds placeholders{reply.emergency_number_list().placeholder(),
                                      reply.extended_emergency_number_list().placeholder()};
    const bool only_those =
        placeholders == nas::ListKinds{!decoded.ies.basic.empty(), !decoded.ies.extended.empty()};
    absl::PrintF("%s at revision %d, %s\n", parsed.ToString(), reply.revision(),
                 reply.source() == v1::SOURCE_NONE      ? "with no policy"
                 : placeholders.any() && only_those     ? "with no number from a policy"
                 : reply.source() == v1::SOURCE_COUNTRY ? "from the country's policy"
                                                        : "from its own policy");
    PrintLists(decoded, placeholders);
    return absl::OkStatus();
  }
};

const bool kQuery = Register<QueryCommand>(
    "query", "Show what a running server sends for 262, 262-01 or 999-42-00007ed9d5a.");

}  // namespace
}  // namespace enlist::cli
