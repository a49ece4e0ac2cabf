#include "server/rpc/query.h"

#include <grpcpp/channel.h>

#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "common/feed/feed.h"
#include "common/follow/channel.h"
#include "enlist/v1/emergency_list.grpc.pb.h"
#include "server/cli/policy_input.h"
#include "server/cli/print_lists.h"
#include "server/cli/shared_flags.h"
#include "server/replica/state.h"
#include "server/review/plan.h"

namespace enlist::cli {
namespace {

absl::Status PrintAnswer(const std::string& title, v1::Source source, const nas::Ies& ies,
                         nas::ListKinds placeholders) {
  ASSIGN_OR_RETURN(const nas::Decoded decoded, nas::Decode(ies));
  const bool only_those = placeholders == nas::ListKinds{!ies.basic.empty(), !ies.extended.empty()};
  absl::PrintF("%s, %s\n", title,
               source == v1::SOURCE_NONE          ? "with no policy"
               : placeholders.any() && only_those ? "with no number from a policy"
               : source == v1::SOURCE_COUNTRY     ? "from the country's policy"
                                                  : "from its own policy");
  PrintLists(decoded, placeholders);
  return absl::OkStatus();
}

struct QueryCommand {
  Flags& flags;
  const std::string& typed_network = flags.Argument("NETWORK");
  const bool& non_3gpp =
      flags.Add<bool>("non_3gpp", "Ask as for a registration over non-3GPP access.");
  const std::string& ue_mcc = flags.Add("ue_mcc", "The country that the handset is in.");
  const Words& paths = flags.Add<Words>(
      "files", "Show what these policy files or folders would send, and ask no replica.",
      {.not_empty = true,
       .excludes = {"--server", "--listen", "--tls_ca", "--tls_cert", "--tls_key",
                    "--tls_server_name"}});
  const std::string& accept_file =
      flags.Add("accept_file", "A file among --files that is not policy.");
  const std::string& given_server =
      flags.Add("server", "The AMF port to ask, if it is not --listen.", {.no_controls = true});
  const std::string& listen = AddListen(flags);
  const follow::Tls& tls = AddTls(flags);

  // As a replica would answer after loading the files into an empty store, with every doubt
  // accepted.
  absl::Status AskFiles(const std::string& name,
                        const v1::GetEmergencyListsRequest& request) const {
    ASSIGN_OR_RETURN(const rpc::Query query, rpc::Query::Parse(request));
    files::PolicyFiles files;
    RETURN_IF_ERROR(ReadPaths(paths, {accept_file}, files));
    ASSIGN_OR_RETURN(const v1::ApplyPoliciesRequest batch, Finish(paths, files, std::cerr));
    const Plan plan = PlanWrite({}, {ParseBatch(batch, [](auto&&...) {}).ToEdits()});
    if (plan.findings.listed().empty()) RETURN_IF_ERROR(plan.refusal);  // A list does not fit.
    const State state = State().Next({}, plan.after);
    const Answer answer = query.AnswerIn(*state.table);
    return PrintAnswer(name + " in the files", rpc::ToProto(answer.source), answer.ToIes(),
                       answer.placeholders);
  }

  absl::Status AskReplica(const std::string& name,
                          const v1::GetEmergencyListsRequest& request) const {
    const std::string& server = given_server.empty() ? listen : given_server;
    ASSIGN_OR_RETURN(const auto channel, follow::OpenChannel({server}, tls));
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(5));
    v1::GetEmergencyListsResponse reply;
    const grpc::Status status =
        v1::EmergencyListService::NewStub(channel)->GetEmergencyLists(&context, request, &reply);
    if (!status.ok())
      return absl::UnavailableError(
          absl::StrCat("asking ", server, " (--server): ", status.error_message()));
    const auto& basic = reply.emergency_number_list();
    const auto& extended = reply.extended_emergency_number_list();
    return PrintAnswer(absl::StrCat(name, " at revision ", reply.revision()), reply.source(),
                       {basic.encoded(), extended.encoded(), reply.non_3gpp_policies().encoded()},
                       {basic.placeholder(), extended.placeholder()});
  }

  Exit Run() const {
    ASSIGN_OR_RETURN(const Network network, Network::Parse(typed_network));
    v1::GetEmergencyListsRequest request;
    *request.mutable_network() = feed::ToProto(network);
    request.set_access(non_3gpp ? v1::ACCESS_NON_3GPP : v1::ACCESS_3GPP);
    request.set_ue_mcc(ue_mcc);
    return paths.empty() ? AskReplica(network.ToString(), request)
                         : AskFiles(network.ToString(), request);
  }
};

const bool kQuery = Register<QueryCommand>(
    "query", "Show what is sent for a network: 262, 262-01 or 999-42-00007ed9d5a.");

}  // namespace
}  // namespace enlist::cli
