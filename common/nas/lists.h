// What the emergency number IEs say, apart from how they are encoded.
#pragma once

#include <algorithm>
#include <bitset>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace enlist::nas {

// What every handset can hold (TS 24.501 5.3.12), and what fits the IEs.
inline constexpr size_t kMaxBasicEntries = 10;
inline constexpr size_t kMaxBasicOctets = 48;
inline constexpr size_t kMaxExtendedEntries = 20;
inline constexpr size_t kMaxSubServicesLength = 291;

struct Category {
  absl::string_view name;
  absl::string_view sub_service;
};

// In the order of their bits (TS 24.008 10.5.4.33), with their URNs (TS 24.229 B.2.2.6.1).
inline constexpr Category kCategories[] = {{"POLICE", "police"},
                                           {"AMBULANCE", "ambulance"},
                                           {"FIRE_BRIGADE", "fire"},
                                           {"MARINE_GUARD", "marine"},
                                           {"MOUNTAIN_RESCUE", "mountain"}};
using Categories = std::bitset<std::size(kCategories)>;

struct BasicEntry {
  std::string digits;
  Categories categories = {};
  bool operator==(const BasicEntry&) const = default;
};

struct ExtendedEntry {
  std::string digits;
  std::string sub_services = {};  // What follows "urn:service:sos.". Empty for plain sos.
  bool operator==(const ExtendedEntry&) const = default;
};

// An empty list is an absent IE.
struct Lists {
  std::vector<BasicEntry> basic = {};
  std::vector<ExtendedEntry> extended = {};
  bool plmn_only = false;  // EENLV.
  std::optional<bool> non_3gpp_permitted = {};
  bool operator==(const Lists&) const = default;
};

// The entry for exactly these digits, or null.
template <typename Entry>
const Entry* Find(const std::vector<Entry>& list, absl::string_view digits) {
  const auto found = std::ranges::find(list, digits, &Entry::digits);
  return found == list.end() ? nullptr : &*found;
}

size_t BasicOctets(const std::vector<BasicEntry>& list);

// Dot-separated labels of letters, digits and inner hyphens (RFC 5031 3), or nothing.
bool IsSubServices(absl::string_view text);

std::vector<std::string> SubServices(Categories categories);
std::string Urn(absl::string_view sub_services);

// The URNs that dialling an entry can reach. Several categories allow each of them and plain sos.
std::vector<std::string> Urns(const BasicEntry& entry);
std::vector<std::string> Urns(const ExtendedEntry& entry);

// "110 (POLICE)" and "180 (sos.gas)".
std::string Describe(const BasicEntry& entry);
std::string Describe(const ExtendedEntry& entry);

// The rules that these lists break, a sentence each.
std::vector<std::string> BrokenRules(const Lists& lists);

}  // namespace enlist::nas
