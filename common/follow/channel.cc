#include "common/follow/channel.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>

#include "absl/strings/match.h"
#include "common/base/address.h"
#include "common/base/files.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace enlist::follow {
namespace {

constexpr int kConnectMilliseconds = 3000;

// gRPC aborts the process if it cannot get one for itself.
bool HasSpareDescriptors() {
  int spare[16];
  for (int& descriptor : spare) descriptor = eventfd(0, EFD_CLOEXEC);
  return std::ranges::count_if(spare, [](int each) { return each < 0 || close(each) != 0; }) == 0;
}

// An empty CA file must not pass, because gRPC would then trust the system's CAs.
absl::StatusOr<std::string> ReadPem(const char* option, const std::string& path) {
  if (path.empty()) return "";
  absl::StatusOr<std::string> content = ReadFile(path, kMaxPemOctets);
  if (content.ok() && absl::StrContains(*content, "-----BEGIN ")) return content;
  return InvalidArgument(option, ": ", Printable(path), " is not a readable PEM file");
}

absl::StatusOr<grpc::SslCredentialsOptions> ReadPems(const Tls& tls) {
  if (tls.cert_file.empty() != tls.key_file.empty()) {
    return InvalidArgument(tls.names.cert, " and ", tls.names.key,
                           " go together; set both or neither");
  }
  grpc::SslCredentialsOptions pems;
  ASSIGN_OR_RETURN(pems.pem_root_certs, ReadPem(tls.names.ca, tls.ca_file));
  ASSIGN_OR_RETURN(pems.pem_cert_chain, ReadPem(tls.names.cert, tls.cert_file));
  ASSIGN_OR_RETURN(pems.pem_private_key, ReadPem(tls.names.key, tls.key_file));
  return pems;
}

}  // namespace

absl::Status CheckTls(const Tls& tls) {
  const absl::Status status = ReadPems(tls).status();
  return status.ok() || HasSpareDescriptors() ? status : absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<grpc::Channel>> OpenChannel(const Endpoint& endpoint, const Tls& tls,
                                                           int max_reply_octets) {
  if (!HasSpareDescriptors())
    return absl::ResourceExhaustedError(
        "this process has too few file descriptors left to connect");
  ASSIGN_OR_RETURN(const grpc::SslCredentialsOptions pems, ReadPems(tls));
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(max_reply_octets);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);  // Nothing is shared with the host.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, kConnectMilliseconds);  // Also the timeout.
  // With a window that does not grow, a table that is refused has hardly begun to arrive.
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  if (tls.ca_file.empty() && tls.cert_file.empty()) {
    if (!endpoint.authority.empty()) {
      arguments.SetString(GRPC_ARG_DEFAULT_AUTHORITY, endpoint.authority);
    }
    return grpc::CreateCustomChannel(endpoint.target, grpc::InsecureChannelCredentials(),
                                     arguments);
  }
  const std::string& name = tls.server_name.empty() ? endpoint.authority : tls.server_name;
  // gRPC sends this as it is, and a port is no part of a server's name (RFC 6066 3).
  const Address address = Address::Parse(name);
  if (!name.empty())
    arguments.SetSslTargetNameOverride(address.NeedsLookup() ? address.host : name);
  return grpc::CreateCustomChannel(endpoint.target, grpc::SslCredentials(pems), arguments);
}

absl::Status ExplainNoConnection(const std::string& words, const Tls& tls) {
  for (const char* not_tls : {"Failed to connect to remote host", "No such file", "timed out"}) {
    if (absl::StrContains(words, not_tls)) return absl::UnavailableError(words);
  }
  const auto& [ca, cert, key] = tls.names;
  std::string advice = absl::StrCat("it may not fit ", ca, ", or not trust ", cert);
  if (tls.cert_file.empty()) {
    advice = tls.ca_file.empty()
                 ? absl::StrCat("it may need TLS: set ", ca)
                 : absl::StrCat("it may not fit ", ca, ", or need a certificate: set ", cert,
                                " and ", key);
  }
  return absl::UnauthenticatedError(
      absl::StrCat("if the server is up, ", advice, " (", words, ")"));
}

// It makes no call, so it never connects.
absl::StatusOr<std::shared_ptr<grpc::Channel>> HoldGrpc() {
  return OpenChannel({"unix:/dev/null"}, {});
}

}  // namespace enlist::follow
