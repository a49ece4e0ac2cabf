// DecodeIes.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/base/status.h"
#include "server/nas/anqp.h"
#include "server/rpc/admin/inspect.h"
#include "server/rpc/admin/reads.h"

namespace enlist::rpc {
namespace {

constexpr size_t kMaxDecodeOctets = 16 << 10;
constexpr int kMaxViolations = 50;

absl::StatusOr<v1::DecodeIesResponse> DecodeHex(const std::string& hex) {
  ASSIGN_OR_RETURN(const std::string octets, ParseHex(hex));
  if (octets.empty() || octets.size() > kMaxDecodeOctets) {
    return absl::InvalidArgumentError(
        absl::StrCat("has ", octets.size(), " octets; send 1 to ", kMaxDecodeOctets));
  }
  ASSIGN_OR_RETURN(const nas::Decoded decoded, nas::Decode(octets));
  v1::DecodeIesResponse reply;
  Show(decoded, reply);
  for (const std::string& rule : decoded.broken_rules) {
    if (reply.violations_size() < kMaxViolations) reply.add_violations(rule);
  }
  reply.set_violations_left_out(static_cast<int>(decoded.broken_rules.size()) -
                                reply.violations_size());
  return reply;
}

absl::StatusOr<v1::DecodeIesResponse> DecodeUrn(const std::string& text) {
  ASSIGN_OR_RETURN(const nas::AnqpUrn urn, nas::DecodeAnqp(text));
  v1::DecodeIesResponse reply;
  reply.set_anqp_mcc(urn.mcc);
  std::set<std::string> seen;
  for (const nas::AnqpNumber& number : urn.numbers) {
    Show(std::vector{number.ToBasic()}, *reply.mutable_anqp_numbers());
    if (!seen.insert(number.digits).second)
      reply.add_violations(number.digits + " is listed twice");
    reply.mutable_anqp_numbers()->rbegin()->set_sub_services(
        absl::StrJoin(number.sub_services, ":"));
  }
  return reply;
}

}  // namespace

absl::StatusOr<v1::DecodeIesResponse> Handle(const v1::DecodeIesRequest& request,
                                             Replica& /*replica*/) {
  if (request.has_anqp_urn()) return InField("anqp_urn", DecodeUrn(request.anqp_urn()));
  return InField("hex", DecodeHex(request.hex()));
}

}  // namespace enlist::rpc
