// A command's calls of the admin API, with errors that say what to do.
#pragma once

#include <grpcpp/channel.h>

#include <thread>

#include "enlist/v1/admin.pb.h"
#include "server/cli/printer.h"
#include "server/cli/shared_flags.h"

namespace enlist::cli {

// The socket of the systemd unit, where that exists.
std::string DefaultAdminAddress();

struct AdminClient {
  using Message = google::protobuf::Message;

  Flags& flags;
  const bool& json =
      flags.Add<bool>("json", "Print the reply as JSON. Other output goes to standard error.");
  const std::string& address =
      flags.Add("admin", "The admin port of a replica.",
                {.default_text = DefaultAdminAddress(), .no_controls = true});
  const follow::Tls& tls = AddTls(flags);
  const Printer printer{json};
  // Kept from one call to the next, until one fails: a new connection may reach another replica.
  std::shared_ptr<grpc::Channel> kept_channel = {};

  // It waits a minute for the answer or, if that is sooner, until 10 s past `wanted_by`.
  absl::Status Call(const std::string& method, const Message& request, Message& reply,
                    absl::Time wanted_by = absl::InfiniteFuture());
  // ApplyChange, for a request with a request id. It tries again while the outcome is unknown.
  absl::Status Write(const v1::ChangeRequest& request, v1::WriteResponse& reply);
  // Goes through the pages of ListRevisions, for as long as `visit` returns true.
  absl::Status VisitRevisions(v1::ListRevisionsRequest request,
                              const std::function<bool(const v1::Revision&)>& visit);
};

// A server's message, escaped, with each further line indented.
std::string PrintableLines(const std::string& text);

// While the result lives, standard error is told now and then what takes so long.
std::jthread ShowProgress(std::string doing);

}  // namespace enlist::cli
