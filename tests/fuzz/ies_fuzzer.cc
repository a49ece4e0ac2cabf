// The three IEs, with BCD and GSM 7-bit inside them, alone and among the IEs of each accept.

#include "common/nas/ies.h"
#include "tests/fuzz/fuzzer.h"

namespace nas = enlist::nas;

void CheckDecoded(const absl::StatusOr<nas::Decoded>& decoded) {
  if (!decoded.ok() || !decoded->broken_rules.empty()) return;
  // What breaks no rule can be encoded, and then says the same.
  const auto ies = nas::Encode(decoded->lists);
  Require(ies.ok() && nas::BasicValue(ies->basic).size() <= nas::kMaxBasicOctets);
  const auto again = nas::Decode(*ies);
  Require(again.ok() && again->lists == decoded->lists);
}

void Fuzz(absl::string_view input) {
  CheckDecoded(nas::Decode(input));
  for (const nas::MessageFormat* format :
       {&nas::kRegistrationAccept, &nas::kAttachAccept, &nas::kTrackingAreaUpdateAccept,
        &nas::kLocationUpdatingAccept, &nas::kGprsAttachAccept, &nas::kRoutingAreaUpdateAccept}) {
    CheckDecoded(nas::Decode(*format, input, 0));
  }
}
