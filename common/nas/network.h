// The identity of a country, a PLMN or an SNPN (TS 23.003 2.2 and 12.7, TS 23.122 1.2).
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace enlist {

enum class Access : uint8_t { k3gpp, kNon3gpp };

// Always valid. Networks sort by country, and each country ahead of its own networks.
class Network {
 public:
  static constexpr int kMccCount = 1000;

  // An empty `mnc` and `nid` make a country, which takes the lowest of its MCCs.
  static absl::StatusOr<Network> Parse(absl::string_view mcc, absl::string_view mnc,
                                       absl::string_view nid = "");
  // From the form that ToString writes.
  static absl::StatusOr<Network> Parse(absl::string_view name);
  // From the three octets of a PLMN identity (TS 24.008 10.5.1.13).
  static absl::StatusOr<Network> FromNas(absl::string_view octets);

  // As Parse and FromNas, for lookups: they take nothing but digits, and never allocate.
  static std::optional<Network> TryParse(absl::string_view mcc, absl::string_view mnc = "",
                                         absl::string_view nid = "");
  static std::optional<Network> TryFromNas(const uint8_t octets[3]) {
    // A nibble over 9 reads as a number that makes any sum too large.
    static constexpr int kDigit[16] = {0, 1, 2,    3,    4,    5,    6,    7,
                                       8, 9, 1000, 1000, 1000, 1000, 1000, 1000};
    const auto low = [&](int i) { return kDigit[octets[i] & 0x0f]; };
    const auto high = [&](int i) { return kDigit[octets[i] >> 4]; };
    const bool short_mnc = octets[1] >= 0xf0;  // The MNC's last digit comes first, or F for none.
    const int mcc = low(0) * 100 + high(0) * 10 + low(1);
    const int mnc = short_mnc ? low(2) * 10 + high(2) : low(2) * 100 + high(2) * 10 + high(1);
    if (mcc > 999 || mnc > 999) return std::nullopt;
    return Network(mcc, (short_mnc ? kTwoDigitMncs : kThreeDigitMncs) + mnc, 0);
  }

  bool is_country() const { return mnc_ == 0; }
  bool is_plmn() const { return mnc_ != 0 && nid_ == 0; }
  bool is_snpn() const { return nid_ != 0; }

  Network country() const { return {country_, 0, 0}; }
  int country_index() const { return country_; }  // Below kMccCount.
  std::vector<std::string> CountryMccs() const;

  std::string mcc() const;
  std::string mnc() const;       // Empty for a country.
  std::string nid() const;       // Empty except for an SNPN.
  std::string ToString() const;  // "262", "262-01" or "999-42-00007ed9d5a".

  auto operator<=>(const Network&) const = default;

  template <typename H>
  friend H AbslHashValue(H hash, const Network& network) {
    return H::combine(std::move(hash),
                      network.nid_ ^ uint64_t{network.mnc_} << 44 ^ uint64_t{network.mcc_} << 54);
  }

 private:
  static constexpr int kTwoDigitMncs = 1;
  static constexpr int kThreeDigitMncs = 101;
  // For each MCC, the lowest one of its country.
  static const std::array<uint16_t, kMccCount> kCountryOf;

  static absl::StatusOr<int> ParseMnc(absl::string_view text);

  Network(int mcc, int mnc, uint64_t nid)
      : country_(kCountryOf[mcc]), mcc_(mnc == 0 ? country_ : mcc), mnc_(mnc), nid_(nid) {}

  uint16_t country_;
  uint16_t mcc_;
  uint16_t mnc_;  // 0 for none, then the two-digit MNCs, then the three-digit ones.
  uint64_t nid_;  // 0 for none, else the NID plus one.
};

}  // namespace enlist
