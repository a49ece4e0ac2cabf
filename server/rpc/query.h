// What an AMF asks. Get, PreviewLists and the simulator's registrations all have these fields.
#pragma once

#include <optional>
#include <string>

#include "common/base/status.h"
#include "common/feed/feed.h"

namespace enlist::rpc {

absl::StatusOr<Access> ParseAccess(v1::Access access);
// An empty MCC is no country.
absl::StatusOr<std::optional<Network>> ParseCountry(const char* field, const std::string& mcc);
v1::Source ToProto(Source source);

struct Query {
  Network network;
  Access access;
  std::optional<Network> ue_country;

  template <typename Request>
  static absl::StatusOr<Query> Parse(const Request& request) {
    ASSIGN_OR_RETURN(const Network network, feed::ParseNetwork(request.network()));
    ASSIGN_OR_RETURN(const Access access, ParseAccess(request.access()));
    ASSIGN_OR_RETURN(const auto ue_country, ParseCountry("ue_mcc", request.ue_mcc()));
    return Query{network, access, ue_country};
  }

  Answer AnswerIn(const Table& table) const { return table.Lookup(network, access, ue_country); }
};

}  // namespace enlist::rpc
