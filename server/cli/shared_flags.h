// The flags that commands of different kinds share.
#pragma once

#include <spdlog/spdlog.h>

#include "common/base/status.h"
#include "common/follow/settings.h"
#include "server/cli/command.h"
#include "server/serve/logging.h"

namespace enlist::cli {

inline const std::string& AddListen(Flags& flags) {
  return flags.Add("listen", "The gRPC port for AMFs.",
                   {.default_text = "127.0.0.1:50051", .no_controls = true});
}

inline const follow::Tls& AddTls(Flags& flags) {
  auto& tls = flags.New<follow::Tls>() = {.names = follow::kTlsFlags};
  flags.Bind("tls_ca", tls.ca_file, "The CAs to trust, in PEM.");
  flags.Bind("tls_cert", tls.cert_file, "This program's certificate chain, in PEM.");
  flags.Bind("tls_key", tls.key_file, "The key of --tls_cert, in PEM.");
  flags.Bind("tls_server_name", tls.server_name,
             "The name to expect in a replica's certificate. By default, the address's host.",
             {.no_controls = true});
  return tls;
}

// Of the commands that open the database. Their output is a log.
struct DatabaseCommand {
  Flags& flags;
  const std::string& database_url =
      flags.Add("database_url", "A libpq URL or key=value string. The PG* variables work too.");
  const std::string& log_format = flags.Add("log_format", "How the log is written.",
                                            {.default_text = "text", .choices = {"text", "json"}});

  // A failure of `work` is the log's last line.
  Exit RunWithLog(const std::function<absl::Status()>& work) const {
    RETURN_IF_ERROR(serve::StartLogging(log_format));
    const absl::Status status = work();
    if (!status.ok()) spdlog::critical(std::string(status.message()));
    spdlog::default_logger()->flush();
    return Exit(status.ok() ? EXIT_SUCCESS : EXIT_FAILURE);
  }
};

}  // namespace enlist::cli
