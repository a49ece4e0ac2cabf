#include "server/serve/serve.h"

#include "common/feed/freshness.h"
#include "server/cli/policy_input.h"
#include "server/cli/shared_flags.h"

namespace enlist::cli {
namespace {

// The flags that the server takes as they are.
const serve::Options& AddServerFlags(Flags& flags) {
  auto& server = flags.New<serve::Options>();
  flags.Bind("database_id", server.database_id,
             "Use only the database with this id. Changing it confirms a switch.");
  flags.Bind("snapshot_path", server.snapshot_path,
             "Keep a snapshot in this file, to start without the database.");
  flags.Bind("initial_policies", server.initial_policies,
             "A policy file to load if the database has never been written.");
  flags.Bind(
      "peers", server.peers,
      "The replicas' AMF ports, as HOST:PORT,..., to follow while the database cannot be read.");
  flags.Bind("admin_listen", server.admin_listen, "The gRPC port for operators.",
             {.default_text = "127.0.0.1:50052"});
  flags.Bind("http_listen", server.http_listen, "The HTTP port of /metrics, /readyz and /livez.",
             {.default_text = "127.0.0.1:9464"});
  flags.Bind("threads", server.threads, "Threads that answer GetEmergencyLists, 1 to 64.",
             {.default_text = "1", .min = 1, .max = 64});
  flags.Bind("shutdown_delay", server.shutdown_delay,
             "After SIGTERM, how long to go on answering while not ready.", {.default_text = "5s"});
  flags.Bind("allow_plaintext", server.allow_plaintext,
             "Allow gRPC without TLS beyond loopback. Any admin caller is then a writer.");
  flags.Bind("tls_require_amf_cert", server.tls_require_amf_cert,
             "Require a client certificate on the AMF port too.");
  flags.Bind("admin_readers", server.identities.readers,
             "The DNS or URI names of certificates that may read, comma-separated.");
  flags.Bind("admin_writers", server.identities.writers,
             "The DNS or URI names of certificates that may read and write.");
  return server;
}

struct ServeCommand : DatabaseCommand {
  const std::string& listen = AddListen(flags);
  const serve::Options& options = AddServerFlags(flags);
  const Words& country_writers = flags.Add<Words>(
      "admin_country_writers",
      "Names that may read, and write in some countries: 228=ch.example.net,295=ch.example.net.");
  const std::string& accept_file = flags.Add(
      "accept_file", "A file with the ids of the doubts that you accept in --initial_policies.");
  const follow::Tls& tls = AddTls(flags);

  absl::Status Serve() const {
    serve::Options server = options;
    server.database_url = database_url;
    server.listen = listen;
    server.tls = tls;
    ASSIGN_OR_RETURN(server.database_id,
                     InField("--database_id", feed::ParseDatabaseId(server.database_id)));
    ASSIGN_OR_RETURN(server.accepted, ReadAcceptFile(accept_file));
    ASSIGN_OR_RETURN(server.identities.country_writers,
                     InField("--admin_country_writers", rpc::ParseCountryWriters(country_writers)));
    return serve::RunServer(server);
  }

  Exit Run() const {
    return RunWithLog([this] { return Serve(); });
  }
};

const bool kServe =
    Register<ServeCommand>("serve", "Run a replica, which answers AMFs and operators.");

}  // namespace
}  // namespace enlist::cli
