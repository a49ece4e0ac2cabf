// Emergency numbers over WLAN: the ANQP Emergency Call Number element (TS 24.302 annex I).
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "common/nas/lists.h"

namespace enlist::nas {

// What every handset can hold (TS 24.302 4.7).
inline constexpr size_t kMaxWlanNumbers = 10;

struct AnqpElement {
  std::vector<std::string> urns;      // One a unit, each as full as 255 octets allow.
  std::vector<std::string> left_out;  // Numbers that the form cannot express, with the reason.
  std::vector<std::string> warnings;  // See AnqpWarnings.

  // The line for hostapd.conf. Empty if there is nothing to send.
  std::string HostapdLine() const;
};

AnqpElement EncodeAnqp(absl::string_view mcc, const Lists& lists);

// Why a handset may keep only some numbers of an element of this size.
std::vector<std::string> AnqpWarnings(size_t numbers, size_t units);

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

  // For people: which form it has.
  std::string Describe() const;
  // The rules that it breaks, a sentence each.
  std::vector<std::string> BrokenRules() const;
};

// Reads the published form, which may have no number, and the draft form: one number, no MCC, and
// labels optional.
absl::StatusOr<AnqpUrn> DecodeAnqp(absl::string_view urn);

}  // namespace enlist::nas
