// The accepts that carry emergency numbers, and a walk over their optional IEs.
//
// An IE's first octet tells how long it is (TS 24.007 11.2.4), so the walk needs to understand
// none of them. Nothing here allocates.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"

namespace enlist::nas {

inline constexpr uint8_t kBasicIei = 0x34;
inline constexpr uint8_t kExtendedIei = 0x7a;
inline constexpr uint8_t kNon3gppIei = 0xd0;

// An IEI with its top bit set is half an octet. This gives it with the other half clear.
constexpr uint8_t IeiOf(uint8_t first_octet) {
  return first_octet < 0x80 ? first_octet : first_octet & 0xf0;
}

constexpr bool IsEmergencyIei(uint8_t first_octet) {
  return first_octet == kBasicIei || first_octet == kExtendedIei ||
         IeiOf(first_octet) == kNon3gppIei;
}

// A receiver may not skip such an IE (TS 24.007 11.2.5), and no accept has one.
constexpr bool MustBeUnderstood(uint8_t iei) { return iei < 0x10; }

// Some fixed octets, then a length if it has one, and then what that counts.
struct Shape {
  uint8_t fixed_octets = 0;
  uint8_t length_octets = 0;

  // How many of these octets it takes. 0 if they end too soon.
  constexpr size_t SizeIn(absl::string_view octets) const {
    const size_t head = fixed_octets + length_octets;
    if (head > octets.size()) return 0;
    if (fixed_octets == 1 && length_octets == 1) {  // Most are, so the walk need not wait for them.
      const size_t size = 2 + static_cast<uint8_t>(octets[1]);
      return size <= octets.size() ? size : 0;
    }
    size_t length = length_octets > 0 ? static_cast<uint8_t>(octets[head - 1]) : 0;
    if (length_octets > 1) length += size_t{static_cast<uint8_t>(octets[head - 2])} << 8;
    return head + length <= octets.size() ? head + length : 0;
  }
};

struct MessageFormat {
  absl::string_view name;
  absl::string_view header;            // Of the plain message, up to and with its type.
  absl::Span<const Shape> mandatory;   // What follows the header.
  std::array<Shape, 256> shapes = {};  // Of an optional IE, by its first octet.
  // An IE's place in the message by its first octet, from 1, as far as the last of our three.
  std::array<uint8_t, 256> ranks = {};

  // In 5G, Release 17 also gives the IEI 34 to "5GS additional request result" (TS 24.501 V17.9.0
  // 8.2.7). That has one octet of value, and a list has at least three.
  bool IsNamesake(absl::string_view ie) const {
    return ie.size() == 3 && ie[0] == kBasicIei && ie[1] == 1 && header[0] == '\x7e';
  }
  // Of a whole IE. 0 if it has none of `ranks`.
  uint8_t RankOf(absl::string_view ie) const {
    return IsNamesake(ie) ? 0 : ranks[static_cast<uint8_t>(ie[0])];
  }

  // Where the optional IEs start. Nothing if the message ends before that.
  std::optional<size_t> OptionalPart(absl::string_view message) const;
};

extern const MessageFormat kRegistrationAccept;        // TS 24.501 8.2.7.
extern const MessageFormat kAttachAccept;              // TS 24.301 8.2.1.
extern const MessageFormat kTrackingAreaUpdateAccept;  // TS 24.301 8.2.26.
// Those of 2G and 3G, which have no extended list.
extern const MessageFormat kLocationUpdatingAccept;   // TS 24.008 9.2.13.
extern const MessageFormat kGprsAttachAccept;         // TS 24.008 9.4.2.
extern const MessageFormat kRoutingAreaUpdateAccept;  // TS 24.008 9.4.15.

// Calls `visit(offset, whole IE)` for each IE from `offset` on. Returns where it stopped: at the
// end of the message, or at an IE that is cut short.
template <typename Visit>
size_t ForEachIe(const MessageFormat& format, absl::string_view message, size_t offset,
                 Visit visit) {
  while (offset < message.size()) {
    const absl::string_view rest(message.data() + offset, message.size() - offset);
    const size_t size = format.shapes[static_cast<uint8_t>(rest[0])].SizeIn(rest);
    if (size == 0) break;
    visit(offset, absl::string_view(rest.data(), size));
    offset += size;
  }
  return offset;
}

}  // namespace enlist::nas
