// The three IEs, with BCD and GSM 7-bit inside them.

#include "server/nas/ies.h"
#include "tests/fuzz/fuzzer.h"

namespace nas = enlist::nas;

void Fuzz(absl::string_view input) {
  const auto decoded = nas::Decode(input);
  if (!decoded.ok() || !decoded->broken_rules.empty()) return;
  // What breaks no rule can be encoded, and then says the same.
  const auto ies = nas::Encode(decoded->lists);
  Require(ies.ok() && nas::BasicValue(ies->basic).size() <= nas::kMaxBasicOctets);
  const auto again = nas::Decode(*ies);
  Require(again.ok() && again->lists == decoded->lists);
}
