#include "server/serve/flags.h"

#include <cstdlib>
#include <map>

#include "absl/flags/parse.h"
#include "absl/flags/reflection.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "server/base/text.h"

ABSL_FLAG(std::string, database_url, "",
          "migrate, serve: a libpq URL or key=value string. The PG* variables work too.");
ABSL_FLAG(std::string, database_id, "",
          "serve: use only the database with this id. Changing it confirms a switch.");
ABSL_FLAG(std::string, listen, "127.0.0.1:50051", "serve: the gRPC port for AMFs.");
ABSL_FLAG(std::string, admin_listen, "127.0.0.1:50052", "serve: the gRPC port for operators.");
ABSL_FLAG(std::string, http_listen, "127.0.0.1:9464", "serve: /metrics, /readyz and /livez.");
ABSL_FLAG(std::string, snapshot_path, "",
          "serve: keep the answers in this file, to start without the database.");
ABSL_FLAG(std::string, initial_policies, "",
          "serve: an ApplyPolicies request in JSON, for a database that was never written.");
ABSL_FLAG(absl::Duration, handset_memory, absl::Hours(30 * 24),
          "serve: how long the one-list check takes a handset to keep an old list.");
ABSL_FLAG(int, threads, 1, "serve: threads that answer GetEmergencyLists, 1 to 64.");
ABSL_FLAG(absl::Duration, shutdown_delay, absl::Seconds(5),
          "serve: after SIGTERM, how long to go on answering while not ready.");
ABSL_FLAG(std::string, log_format, "text", "migrate, serve: text or json.");
ABSL_FLAG(std::string, tls_cert, "", "serve, query: this program's certificate chain, in PEM.");
ABSL_FLAG(std::string, tls_key, "", "serve, query: the key of --tls_cert, in PEM.");
ABSL_FLAG(std::string, tls_ca, "", "serve, query: the CAs that sign the other side, in PEM.");
ABSL_FLAG(bool, tls_require_amf_cert, false,
          "serve: require a client certificate on the AMF port too.");
ABSL_FLAG(std::vector<std::string>, admin_readers, {},
          "serve: the DNS or URI names of certificates that may read, comma-separated.");
ABSL_FLAG(std::vector<std::string>, admin_writers, {},
          "serve: the DNS or URI names of certificates that may read and write.");
ABSL_FLAG(bool, allow_plaintext, false,
          "serve: allow gRPC without TLS beyond loopback. Any admin caller is then a writer.");
ABSL_FLAG(std::string, server, "", "query: the AMF port to ask, if it is not --listen.");
ABSL_FLAG(bool, non_3gpp, false, "query: ask as for a registration over non-3GPP access.");
ABSL_FLAG(std::string, ue_mcc, "", "query: the country that the handset is in.");

namespace enlist::serve {
namespace {

std::map<std::string, absl::CommandLineFlag*> OwnFlags() {
  std::map<std::string, absl::CommandLineFlag*> flags;
  for (const auto& [name, flag] : absl::GetAllFlags()) {
    if (absl::EndsWith(flag->Filename(), "serve/flags.cc")) flags.emplace(name, flag);
  }
  return flags;
}

}  // namespace

absl::StatusOr<std::vector<std::string>> ParseFlags(int argc, char** argv) {
  for (const auto& [name, flag] : OwnFlags()) {
    const std::string variable = "ENLIST_" + absl::AsciiStrToUpper(name);
    const char* value = std::getenv(variable.c_str());
    std::string error;
    if (value != nullptr && *value != '\0' && !flag->ParseFrom(value, &error)) {
      return absl::InvalidArgumentError(
          absl::StrCat(variable, " cannot be ", Quote(value), "; see enlist --help"));
    }
  }
  const std::vector<char*> words = absl::ParseCommandLine(argc, argv);
  return std::vector<std::string>(words.begin() + 1, words.end());
}

std::string Usage() {
  std::string usage = R"(Enlist gives 5G AMFs the emergency number lists of a REGISTRATION ACCEPT.

Usage:
  enlist migrate --database_url=URL   Create or upgrade the schema.
  enlist serve --database_url=URL     Answer AMFs and operators.
  enlist query NETWORK                Show what a running server sends for 262, 262-01 or
                                      999-42-00007ed9d5a.
  enlist --version

Flags, each also settable as ENLIST_<FLAG>:
)";
  for (const auto& [name, flag] : OwnFlags()) {
    const std::string fallback = flag->DefaultValue();
    absl::StrAppend(&usage, "  --", name, fallback.empty() ? "" : "=", fallback, "\n      ",
                    flag->Help(), "\n");
  }
  return usage;
}

}  // namespace enlist::serve
