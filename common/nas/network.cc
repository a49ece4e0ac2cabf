#include "common/nas/network.h"

#include <algorithm>
#include <charconv>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace enlist {
namespace {

// The value of exactly `width` digits.
std::optional<uint64_t> ReadClean(absl::string_view text, size_t width, int base) {
  uint64_t value = 0;
  if (text.size() != width) return std::nullopt;
  if (std::from_chars(text.begin(), text.end(), value, base).ptr != text.end()) return std::nullopt;
  return value;
}

std::optional<uint64_t> Read(absl::string_view text, size_t width, int base = 10) {
  return ReadClean(FoldTyped(text), width, base);
}

absl::StatusOr<int> ParseMcc(absl::string_view text) {
  if (const auto mcc = Read(text, 3)) return static_cast<int>(*mcc);
  return absl::InvalidArgumentError(
      absl::StrCat(Quote(text), " is not an MCC; write three digits, such as \"262\" or \"001\""));
}

absl::StatusOr<uint64_t> ParseNid(absl::string_view text) {
  if (text.empty()) return 0;
  if (const auto nid = Read(text, 11, 16)) return *nid + 1;
  return absl::InvalidArgumentError(
      absl::StrCat(Quote(text), " is not a NID; write 11 hex digits, such as \"00007ed9d5a\""));
}

}  // namespace

constinit const std::array<uint16_t, Network::kMccCount> Network::kCountryOf = [] {
  constexpr std::pair<int, int> kShared[] = {
      {234, 235}, {310, 316}, {404, 406}, {440, 441}, {460, 461}};
  std::array<uint16_t, kMccCount> lowest{};
  std::iota(lowest.begin(), lowest.end(), 0);
  for (const auto& [first, last] : kShared) std::fill(&lowest[first], &lowest[last + 1], first);
  return lowest;
}();

absl::StatusOr<int> Network::ParseMnc(absl::string_view text) {
  if (const auto mnc = Read(text, 2)) return kTwoDigitMncs + static_cast<int>(*mnc);
  if (const auto mnc = Read(text, 3)) return kThreeDigitMncs + static_cast<int>(*mnc);
  if (text.empty()) return 0;
  if (const auto digit = Read(text, 1)) {
    return absl::InvalidArgumentError(
        absl::StrFormat(R"(%s has one digit; write "%02d" or "%03d", which are different networks)",
                        Quote(text), *digit, *digit));
  }
  return absl::InvalidArgumentError(
      absl::StrCat(Quote(text), " is not an MNC; write two or three digits, such as \"01\""));
}

std::optional<Network> Network::TryParse(absl::string_view mcc, absl::string_view mnc,
                                         absl::string_view nid) {
  const std::optional<uint64_t> mcc_value = ReadClean(mcc, 3, 10);
  if (!mcc_value) return std::nullopt;
  if (mnc.empty() && nid.empty()) return Network(static_cast<int>(*mcc_value), 0, 0);
  const bool short_mnc = mnc.size() == 2;
  const std::optional<uint64_t> mnc_value = ReadClean(mnc, short_mnc ? 2 : 3, 10);
  const std::optional<uint64_t> nid_value = ReadClean(nid, 11, 16);
  if (!mnc_value || (!nid_value && !nid.empty())) return std::nullopt;
  return Network(static_cast<int>(*mcc_value),
                 (short_mnc ? kTwoDigitMncs : kThreeDigitMncs) + static_cast<int>(*mnc_value),
                 nid_value ? *nid_value + 1 : 0);
}

absl::StatusOr<Network> Network::Parse(absl::string_view mcc, absl::string_view mnc,
                                       absl::string_view nid) {
  // An AMF sends the clean form, and so never pays for folding.
  if (const std::optional<Network> clean = TryParse(mcc, mnc, nid)) return *clean;
  const absl::StatusOr<int> mcc_value = ParseMcc(mcc);
  const absl::StatusOr<int> mnc_value = ParseMnc(mnc);
  const absl::StatusOr<uint64_t> nid_value = ParseNid(nid);
  if (!mcc_value.ok() || !mnc_value.ok() || !nid_value.ok()) {
    Violations violations;
    violations.Check("mcc", mcc_value.status());
    violations.Check("mnc", mnc_value.status());
    violations.Check("nid", nid_value.status());
    return violations.ToStatus();
  }
  if (*nid_value != 0 && *mnc_value == 0) {
    return Invalid("mnc", "is missing; an SNPN needs mcc, mnc and nid");
  }
  return Network(*mcc_value, *mnc_value, *nid_value);
}

absl::StatusOr<Network> Network::Parse(absl::string_view name) {
  std::vector<std::string> parts = absl::StrSplit(FoldTyped(name), absl::MaxSplits('-', 2));
  if (parts.back().empty()) parts.back() = " ";  // "262-" is a slip, and not the country.
  parts.resize(3);
  return Parse(parts[0], parts[1], parts[2]);
}

absl::StatusOr<Network> Network::FromNas(absl::string_view octets) {
  if (octets.size() == 3) {
    if (const auto plmn = TryFromNas(reinterpret_cast<const uint8_t*>(octets.data()))) return *plmn;
  }
  return absl::InvalidArgumentError(
      absl::StrCat(Quote(Hex(octets)), " is not a PLMN identity of three BCD octets"));
}

std::vector<std::string> Network::CountryMccs() const {
  std::vector<std::string> mccs;
  for (int mcc = country_; mcc < kMccCount && kCountryOf[mcc] == country_; ++mcc) {
    mccs.push_back(absl::StrFormat("%03d", mcc));
  }
  return mccs;
}

std::string Network::mcc() const { return absl::StrFormat("%03d", mcc_); }

std::string Network::mnc() const {
  if (is_country()) return "";
  return mnc_ < kThreeDigitMncs ? absl::StrFormat("%02d", mnc_ - kTwoDigitMncs)
                                : absl::StrFormat("%03d", mnc_ - kThreeDigitMncs);
}

std::string Network::nid() const { return is_snpn() ? absl::StrFormat("%011x", nid_ - 1) : ""; }

std::string Network::ToString() const {
  return absl::StrCat(mcc(), is_country() ? "" : "-", mnc(), is_snpn() ? "-" : "", nid());
}

}  // namespace enlist
