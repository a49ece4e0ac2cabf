#include "server/cli/flags.h"

ABSL_FLAG(std::string, database_url, "",
          "A libpq URL or key=value string. The PG* variables work too.");
ABSL_FLAG(std::string, listen, "127.0.0.1:50051", "The gRPC port for AMFs.");
ABSL_FLAG(std::string, log_format, "text", "Text or json.");
ABSL_FLAG(std::string, tls_cert, "", "This program's certificate chain, in PEM.");
ABSL_FLAG(std::string, tls_key, "", "The key of --tls_cert, in PEM.");
ABSL_FLAG(std::string, tls_ca, "", "The CAs that sign the other side, in PEM.");
ABSL_FLAG(
    std::string, tls_server_name, "",
    "The name in the certificate of a replica that is called, if it is not that of its address.");

enlist::follow::Tls enlist::cli::TlsOfFlags() {
  return {absl::GetFlag(FLAGS_tls_ca), absl::GetFlag(FLAGS_tls_cert), absl::GetFlag(FLAGS_tls_key),
          absl::GetFlag(FLAGS_tls_server_name), follow::kTlsFlags};
}
