// What people type: hex, networks, numbers and sub-services. A clean form parses as itself.

#include "common/base/text.h"
#include "server/policy/policy.h"
#include "tests/fuzz/fuzzer.h"

using enlist::Network;

void Fuzz(absl::string_view input) {
  if (const auto octets = enlist::ParseHex(input); octets.ok()) {
    Require(enlist::ParseHex(enlist::Hex(*octets)) == octets);
  }
  for (const auto& network : {Network::Parse(input), Network::FromNas(input)}) {
    if (network.ok()) Require(Network::Parse(network->ToString()) == network);
  }
  for (const auto parse : {enlist::ParseDigits, enlist::ParseSubServices}) {
    if (const auto clean = parse(input); clean.ok()) Require(parse(*clean) == clean);
  }
  Require(enlist::Quote(input).find_first_of(std::string("\r\n\0", 3)) == std::string::npos);
}
