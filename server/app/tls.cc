#include "server/app/tls.h"

#include <arpa/inet.h>
#include <grpcpp/security/tls_certificate_provider.h>
#include <grpcpp/security/tls_credentials_options.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "server/app/files.h"
#include "server/app/flags.h"
#include "server/base/status.h"

namespace enlist::app {
namespace {

constexpr unsigned kReloadSeconds = 1;

bool IsLoopback(const std::string& address) {
  const std::string host = address.substr(0, address.rfind(':'));
  in_addr ipv4{};
  if (inet_pton(AF_INET, host.c_str(), &ipv4) == 1)
    return ntohl(ipv4.s_addr) >> 24 == IN_LOOPBACKNET;
  return host == "localhost" || host == "[::1]" || absl::StartsWith(address, "unix:");
}

absl::Status CheckPlaintext(const rpc::Identities& identities) {
  if (absl::GetFlag(FLAGS_tls_require_amf_cert) || !identities.readers.empty() ||
      !identities.writers.empty()) {
    return absl::InvalidArgumentError(
        "--admin_readers, --admin_writers and --tls_require_amf_cert need TLS; set --tls_cert, "
        "--tls_key and --tls_ca");
  }
  for (const std::string& address :
       {absl::GetFlag(FLAGS_listen), absl::GetFlag(FLAGS_admin_listen)}) {
    if (IsLoopback(address) || absl::GetFlag(FLAGS_allow_plaintext)) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        address, " is not loopback; set --tls_cert, --tls_key and --tls_ca, or --allow_plaintext"));
  }
  return absl::OkStatus();
}

// gRPC would start with any of these mistakes, and then fail every handshake.
absl::Status CheckFiles(const std::string& cert, const std::string& key, const std::string& ca) {
  for (const auto& [flag, path] :
       {std::pair("--tls_cert", cert), std::pair("--tls_key", key), std::pair("--tls_ca", ca)}) {
    const absl::Status status = path.empty() ? absl::NotFoundError(
                                                   "is missing, and TLS needs all of "
                                                   "--tls_cert, --tls_key and --tls_ca")
                                             : ReadFile(path).status();
    if (!status.ok()) return absl::InvalidArgumentError(absl::StrCat(flag, " ", status.message()));
  }
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> tls(SSL_CTX_new(TLS_method()),
                                                              SSL_CTX_free);
  SSL_CTX_set_default_passwd_cb(tls.get(), [](char*, int, int, void*) { return 0; });  // No prompt.
  std::string problem;
  if (SSL_CTX_use_PrivateKey_file(tls.get(), key.c_str(), SSL_FILETYPE_PEM) != 1) {
    problem = absl::StrCat("--tls_key ", key, " is not an unencrypted PEM key");
  } else if (SSL_CTX_use_certificate_chain_file(tls.get(), cert.c_str()) != 1) {
    problem = absl::StrCat("--tls_cert ", cert, " is not a PEM certificate");
  } else if (SSL_CTX_check_private_key(tls.get()) != 1) {
    problem = absl::StrCat("--tls_key ", key, " does not match --tls_cert ", cert);
  } else if (SSL_CTX_load_verify_file(tls.get(), ca.c_str()) != 1) {
    problem = absl::StrCat("--tls_ca ", ca, " has no PEM certificate");
  }
  ERR_clear_error();
  return problem.empty() ? absl::OkStatus() : absl::InvalidArgumentError(problem);
}

}  // namespace

absl::StatusOr<Credentials> MakeCredentials(const rpc::Identities& identities,
                                            rpc::Metrics& metrics) {
  const std::string cert = absl::GetFlag(FLAGS_tls_cert);
  const std::string key = absl::GetFlag(FLAGS_tls_key);
  const std::string ca = absl::GetFlag(FLAGS_tls_ca);
  if (cert.empty() && key.empty() && ca.empty()) {
    RETURN_IF_ERROR(CheckPlaintext(identities));
    return Credentials{grpc::InsecureServerCredentials(), grpc::InsecureServerCredentials()};
  }
  RETURN_IF_ERROR(CheckFiles(cert, key, ca));

  const auto make = [&](bool require_client_cert) {
    namespace experimental = grpc::experimental;
    experimental::TlsServerCredentialsOptions options(
        std::make_shared<experimental::FileWatcherCertificateProvider>(key, cert, ca,
                                                                       kReloadSeconds));
    options.watch_identity_key_cert_pairs();
    if (require_client_cert) {
      options.watch_root_certs();
      options.set_cert_request_type(GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
    }
    return experimental::TlsServerCredentials(options);
  };
  Credentials credentials{make(absl::GetFlag(FLAGS_tls_require_amf_cert)), make(true)};
  credentials.admin->SetAuthMetadataProcessor(std::make_shared<rpc::Gate>(identities, metrics));
  return credentials;
}

}  // namespace enlist::app
