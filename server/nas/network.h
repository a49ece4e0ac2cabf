// The identity of a country, a PLMN or an SNPN (TS 23.003 2.2 and 12.7, TS 23.122 1.2).
#pragma once

#include <compare>
#include <cstdint>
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
  Network(int mcc, int mnc, uint64_t nid);

  uint16_t country_;
  uint16_t mcc_;
  uint16_t mnc_;  // 0 for none, then the two-digit MNCs, then the three-digit ones.
  uint64_t nid_;  // 0 for none, else the NID plus one.
};

}  // namespace enlist
