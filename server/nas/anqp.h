// Emergency numbers over WLAN: the ANQP Emergency Call Number element (TS 24.302 annex I).
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/nas/lists.h"

namespace enlist::nas {

struct AnqpElement {
  std::vector<std::string> urns;      // One a unit, each as full as 255 octets allow.
  std::vector<std::string> left_out;  // Numbers that the form cannot express, with the reason.

  // The line for hostapd.conf. Empty if there is nothing to send.
  std::string HostapdLine() const;
};

AnqpElement EncodeAnqp(absl::string_view mcc, const Lists& lists);

struct AnqpNumber {
  std::string digits;
  std::vector<std::string> sub_services;  // One for each label. Empty for plain sos.

  // Labels other than the five categories set no bit.
  BasicEntry ToBasic() const;
  bool operator==(const AnqpNumber&) const = default;
};

struct AnqpUrn {
  std::string mcc;  // Empty in the draft form.
  std::vector<AnqpNumber> numbers;
};

// Reads the published form, and the draft form: one number, no MCC, and labels optional.
absl::StatusOr<AnqpUrn> DecodeAnqp(absl::string_view urn);

}  // namespace enlist::nas
