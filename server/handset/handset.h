// A model of what a handset stores from the IEs that it receives (TS 24.501 5.3.12 and 5.3.12A).
//
// It reads encoded IEs and shares no code with the write-time check, so each can test the other.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/nas/anqp.h"
#include "common/nas/ies.h"
#include "common/nas/network.h"

namespace enlist::handset {

template <typename Entry>
struct StoredList {
  std::vector<Entry> entries;
  Network sender;
  Access access;
  bool plmn_only = false;
};
using BasicList = std::optional<StoredList<nas::BasicEntry>>;
using ExtendedList = std::optional<StoredList<nas::ExtendedEntry>>;

// What a step did, a sentence each, with the clause that decided it.
using Decisions = std::vector<std::string>;

// The numbers that count where the handset is now.
struct ValidNumbers {
  std::vector<nas::BasicEntry> basic;
  std::vector<nas::ExtendedEntry> extended;
  std::vector<nas::BasicEntry> wlan;
  // On WLAN alone and without permission, whether `wlan` counts is up to the handset.
  bool wlan_is_open = false;

  std::vector<std::string> InBothLists() const;
};

class Handset {
 public:
  // `ue_country` is where a handset on non-3GPP access knows that it is.
  absl::StatusOr<Decisions> Register(const Network& network, Access access, const nas::Ies& ies,
                                     const std::optional<Network>& ue_country = std::nullopt);
  // The units of one delivery. `trusted`: after authentication on a trusted WLAN.
  Decisions ReceiveAnqp(const std::vector<nas::AnqpUrn>& units, bool trusted);
  Decisions Leave3gpp();
  Decisions SwitchOff();
  Decisions RemoveUsim();
  Decisions InsertUsim();

  ValidNumbers Valid() const;
  const BasicList& basic() const { return basic_; }
  const ExtendedList& extended() const { return extended_; }
  const std::vector<nas::BasicEntry>& wlan() const { return wlan_; }
  const std::optional<Network>& network() const { return network_; }
  const std::optional<Network>& country() const { return country_; }
  bool has_usim() const { return has_usim_; }

 private:
  Decisions RegisterOver3gpp(const Network& network, const nas::Lists& lists);
  Decisions RegisterOverNon3gpp(const Network& network, const nas::Lists& lists);
  void MoveTo(const Network& country);

  BasicList basic_;
  ExtendedList extended_;
  std::vector<nas::BasicEntry> wlan_;
  std::optional<Network> wlan_country_;  // Where they are valid, if that is known.
  bool wlan_permitted_ = false;
  bool has_usim_ = true;

  std::optional<Network> network_;  // The 3GPP registration or, without one, the last other one.
  bool on_3gpp_ = false;
  std::optional<Network> country_;   // Where it knows that it is.
  std::set<Network> seen_on_3gpp_;   // Countries, since switch-on.
  std::set<Network> registered_in_;  // Countries, since switch-on, over either access.
};

}  // namespace enlist::handset
