#include "server/rpc/admin/access.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/descriptor.pb.h>
#include <grpc/grpc_security_constants.h>
#include <spdlog/spdlog.h>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/base/text.h"

namespace enlist::rpc {
namespace {

std::vector<std::string> NamesOf(const grpc::AuthContext& context) {
  std::vector<std::string> names;
  for (const char* property : {GRPC_PEER_DNS_PROPERTY_NAME, GRPC_PEER_URI_PROPERTY_NAME}) {
    for (const grpc::string_ref& name : context.FindPropertyValues(property)) {
      names.emplace_back(name.begin(), name.end());
    }
  }
  return names;
}

// The first of `names` that is listed, or nothing.
std::string Match(const std::vector<std::string>& names, const std::vector<std::string>& listed) {
  const auto found = std::ranges::find_first_of(names, listed);
  return found == names.end() ? "" : *found;
}

// `path` is "/package.Service/Method".
bool OpenToReaders(const std::string& path) {
  const std::vector<std::string> parts = absl::StrSplit(path, '/');
  if (parts.size() != 3) return false;
  if (absl::StartsWith(parts[1], "grpc.reflection.") || parts[1] == "grpc.health.v1.Health") {
    return true;
  }
  const auto* method = google::protobuf::DescriptorPool::generated_pool()->FindMethodByName(
      absl::StrCat(parts[1], ".", parts[2]));
  return method != nullptr &&
         method->options().idempotency_level() == google::protobuf::MethodOptions::NO_SIDE_EFFECTS;
}

}  // namespace

grpc::Status AccessCheck::Process(const InputMetadata& metadata, grpc::AuthContext* context,
                                  OutputMetadata* /*consumed*/, OutputMetadata* /*response*/) {
  const std::vector<std::string> names = NamesOf(*context);
  if (!Match(names, identities_.writers).empty()) return grpc::Status::OK;

  const auto header = metadata.find(":path");
  const std::string path =
      header == metadata.end() ? "" : std::string(header->second.begin(), header->second.end());
  const std::string reader = Match(names, identities_.readers);
  if (!reader.empty() && OpenToReaders(path)) return grpc::Status::OK;

  const std::string message =
      !reader.empty() ? absl::StrCat(Quote(reader), " may only read; add it to --admin_writers")
      : names.empty() ? "the certificate has no DNS or URI name; issue one that has"
                      : absl::StrCat(Quote(names.front()),
                                     " is in neither --admin_readers nor --admin_writers");
  metrics_.CountDenied();
  if (log_limit_.Allows()) {
    spdlog::warn("denied {}: {}", Quote(path.substr(path.rfind('/') + 1)), message);
  }
  return {grpc::StatusCode::PERMISSION_DENIED, message};
}

std::string AuthorOf(const grpc::ServerContext& context, const Identities& identities) {
  const auto auth = context.auth_context();
  std::string author = auth == nullptr ? "" : Match(NamesOf(*auth), identities.writers);
  if (!author.empty()) return author;
  return absl::StrReplaceAll(context.peer(),
                             {{"ipv4:", ""}, {"ipv6:", ""}, {"%5B", "["}, {"%5D", "]"}});
}

}  // namespace enlist::rpc
