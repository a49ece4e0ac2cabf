#include "common/nas/message.h"

#include <initializer_list>

namespace enlist::nas {
namespace {

struct Fixed {
  uint8_t iei;
  uint8_t value_octets;
};

// IEIs from `first_long` to 7F have a two-octet length, and those of `fixed` have none.
constexpr MessageFormat With(MessageFormat format, int first_long, absl::Span<const Fixed> fixed,
                             std::initializer_list<uint8_t> order) {
  for (int octet = 0; octet < 256; ++octet) {
    format.shapes[octet] = octet >= 0x80         ? Shape{1, 0}
                           : octet >= first_long ? Shape{1, 2}
                                                 : Shape{1, 1};
    for (uint8_t rank = 1; const uint8_t iei : order) {
      if (iei == IeiOf(octet)) format.ranks[octet] = rank;
      ++rank;
    }
  }
  for (const auto& [iei, value_octets] : fixed)
    format.shapes[iei] = {static_cast<uint8_t>(1 + value_octets), 0};
  return format;
}

constexpr Shape kRegistrationResult[] = {{0, 1}};
constexpr Shape kAttachResultToEsmContainer[] = {{2, 1}, {0, 2}};
constexpr Shape kUpdateResult[] = {{1, 0}};
constexpr Fixed kFixedIn4g[] = {{0x13, 5}, {0x17, 1}, {0x53, 1}, {0x59, 1}, {0x5a, 1}};

constexpr int kNoneLong = 0x80;
constexpr Shape kLocationArea[] = {{5, 0}};
constexpr Shape kAttachResultToRoutingArea[] = {{9, 0}};
constexpr Shape kUpdateResultToRoutingArea[] = {{8, 0}};
constexpr Fixed kFixedInGprs[] = {{0x17, 1}, {0x19, 3}, {0x25, 1}};

}  // namespace

// clang-format off
constinit const MessageFormat kRegistrationAccept = With(
    {"REGISTRATION ACCEPT", {"\x7e\x00\x42", 3}, kRegistrationResult}, 0x70, {},
    {0x77, 0x4a, 0x54, 0x15, 0x11, 0x31, 0x21, 0x50, 0x26, 0x72, 0x79, 0xb0, 0x90, 0x27, 0x5e, 0x5d,
     0x16, kBasicIei, kExtendedIei, 0x73, 0x78, 0xa0, 0x76, 0x51, kNon3gppIei});

constinit const MessageFormat kAttachAccept = With(
    {"ATTACH ACCEPT", "\x07\x42", kAttachResultToEsmContainer}, 0x78, kFixedIn4g,
    {0x50, 0x13, 0x23, 0x53, 0x17, 0x59, 0x4a, kBasicIei, 0x64, 0xf0, 0x5e, 0x6a, 0x6e, 0x65, 0xe0,
     kNon3gppIei, 0x6b, 0xc0, 0x6c, kExtendedIei});

constinit const MessageFormat kTrackingAreaUpdateAccept = With(
    {"TRACKING AREA UPDATE ACCEPT", "\x07\x49", kUpdateResult}, 0x78, kFixedIn4g,
    {0x5a, 0x50, 0x54, 0x57, 0x13, 0x23, 0x53, 0x17, 0x59, 0x4a, kBasicIei, 0x64, 0xf0, 0x5e, 0x6a,
     0x6e, 0x68, 0x65, 0xe0, kNon3gppIei, 0x6b, 0xc0, 0x6c, kExtendedIei});

constinit const MessageFormat kLocationUpdatingAccept = With(
    {"LOCATION UPDATING ACCEPT", "\x05\x02", kLocationArea}, kNoneLong, {},
    {0x17, 0xa0, 0x4a, kBasicIei, 0x35, kNon3gppIei});

constinit const MessageFormat kGprsAttachAccept = With(
    {"ATTACH ACCEPT", "\x08\x02", kAttachResultToRoutingArea}, kNoneLong, kFixedInGprs,
    {0x19, 0x17, 0x18, 0x23, 0x25, 0x2a, 0x80, 0x4a, 0xb0, kBasicIei, 0xa0, 0x37, 0x38, 0x39, 0x66,
     0x6a, 0x6e, 0xc0, 0x31, 0x33, 0x65, 0x63, kNon3gppIei});

constinit const MessageFormat kRoutingAreaUpdateAccept = With(
    {"ROUTING AREA UPDATE ACCEPT", "\x08\x09", kUpdateResultToRoutingArea}, kNoneLong, kFixedInGprs,
    {0x19, 0x18, 0x23, 0x26, 0x17, 0x25, 0x2a, 0x80, 0x4a, 0x32, 0xb0, kBasicIei, 0x35, 0xa0, 0x37,
     0x38, 0x39, 0x66, 0x6a, 0x6e, 0xc0, 0x31, 0x33, 0x65, 0x63, kNon3gppIei});
// clang-format on

std::optional<size_t> MessageFormat::OptionalPart(absl::string_view message) const {
  size_t offset = header.size();
  for (const Shape& field : mandatory) {
    const size_t size = field.SizeIn(absl::ClippedSubstr(message, offset));
    if (size == 0) return std::nullopt;
    offset += size;
  }
  return offset;
}

}  // namespace enlist::nas
