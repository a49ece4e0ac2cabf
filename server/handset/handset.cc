#include "server/handset/handset.h"

#include "absl/strings/str_cat.h"
#include "server/base/status.h"

namespace enlist::handset {
namespace {

constexpr char kOver3gpp[] = "TS 24.501 5.3.12";
constexpr char kOverNon3gpp[] = "TS 24.501 5.3.12A";
constexpr char kWlan[] = "TS 24.302 annex I";

// The model keeps the latest: as many as the two lists of one country can hold.
constexpr size_t kMaxWlanNumbers = nas::kMaxBasicEntries + nas::kMaxExtendedEntries;

std::string Say(absl::string_view what, absl::string_view why, absl::string_view clause) {
  return absl::StrCat(what, ": ", why, " (", clause, ")");
}

template <typename List>
std::optional<Access> AccessOf(const List& list) {
  return list ? std::optional(list->access) : std::nullopt;
}

template <typename Entry>
bool IsValidIn(const Network& network, const StoredList<Entry>& list) {
  if (list.sender == network) return true;
  return !list.plmn_only && list.sender.is_plmn() && network.is_plmn() &&
         list.sender.country() == network.country();
}

}  // namespace

std::vector<std::string> ValidNumbers::InBothLists() const {
  std::vector<std::string> digits;
  for (const nas::BasicEntry& entry : basic) {
    if (nas::Find(extended, entry.digits) != nullptr) digits.push_back(entry.digits);
  }
  return digits;
}

absl::StatusOr<Decisions> Handset::Register(const Network& network, Access access,
                                            const nas::Ies& ies,
                                            const std::optional<Network>& ue_country) {
  ASSIGN_OR_RETURN(nas::Decoded decoded, nas::Decode(ies));
  decoded.lists.plmn_only |= network.is_snpn();
  has_usim_ = true;
  if (access == Access::k3gpp) return RegisterOver3gpp(network, decoded.lists);
  // While it is on 3GPP access, the cell tells it where it is.
  if (ue_country && !on_3gpp_) MoveTo(ue_country->country());
  return RegisterOverNon3gpp(network, decoded.lists);
}

Decisions Handset::RegisterOver3gpp(const Network& network, const nas::Lists& lists) {
  network_ = network;
  on_3gpp_ = true;
  MoveTo(network.country());
  seen_on_3gpp_.insert(network.country());
  registered_in_.insert(network.country());
  wlan_permitted_ = lists.non_3gpp_permitted.value_or(false);

  Decisions decisions;
  const auto say = [&](absl::string_view what, absl::string_view why) {
    decisions.push_back(Say(what, why, kOver3gpp));
  };
  if (!lists.basic.empty()) {
    basic_ = {lists.basic, network, Access::k3gpp};
    say("basic list stored", "a received IE replaces it");
  } else if (basic_ && basic_->sender.country() != network.country()) {
    basic_.reset();
    say("basic list deleted", "no IE, and it came from another country");
  } else if (basic_) {
    say("basic list kept", "no IE, in the same country");
  }

  if (!lists.extended.empty()) {
    extended_ = {lists.extended, network, Access::k3gpp, lists.plmn_only};
    say("extended list stored", "a received IE replaces it");
  } else if (extended_ && extended_->sender.country() != network.country()) {
    extended_.reset();
    say("extended list deleted", "no IE, and it came from another country");
  } else if (extended_ && extended_->sender != network && extended_->plmn_only) {
    extended_.reset();
    say("extended list deleted", "no IE, and it was valid only in another network");
  } else if (extended_) {
    say("extended list kept", extended_->sender == network
                                  ? "no IE, in the same network"
                                  : "no IE, and it is valid in the whole country");
  }
  if (decisions.empty()) say("nothing stored", "no list was received");
  return decisions;
}

// The exceptions that hold for both lists. Empty if the list is ignored.
std::string Handset::WhyTakeOverNon3gpp(const Network& network,
                                        std::optional<Access> stored) const {
  if (country_ && country_ != network.country()) return "";
  if (country_ && !seen_on_3gpp_.contains(*country_)) {
    return "it is of the handset's country, where the handset has not been on 3GPP access";
  }
  return stored == Access::kNon3gpp ? "the stored list also came over non-3GPP access" : "";
}

Decisions Handset::RegisterOverNon3gpp(const Network& network, const nas::Lists& lists) {
  if (!on_3gpp_) network_ = network;
  registered_in_.insert(network.country());

  Decisions decisions;
  const auto say = [&](absl::string_view what, absl::string_view why) {
    decisions.push_back(Say(what, why, kOverNon3gpp));
  };
  const bool abroad = country_ && country_ != network.country();
  const char* const why_ignored =
      abroad ? "it is from another country than the handset is in" : "no exception applies";

  if (!lists.basic.empty()) {
    const std::string why = WhyTakeOverNon3gpp(network, AccessOf(basic_));
    if (!why.empty()) basic_ = {lists.basic, network, Access::kNon3gpp};
    say(why.empty() ? "basic list ignored" : "basic list stored", why.empty() ? why_ignored : why);
  }

  const bool left_its_network =
      !on_3gpp_ && extended_ && extended_->plmn_only && extended_->sender != network;
  const bool left_its_country = !on_3gpp_ && extended_ && country_ &&
                                registered_in_.contains(*country_) &&
                                extended_->sender.country() != country_;
  if (!lists.extended.empty()) {
    std::string why = WhyTakeOverNon3gpp(network, AccessOf(extended_));
    if (why.empty() && left_its_network && !abroad) {
      why = "off 3GPP access, the stored list was valid only in another network";
    }
    if (!why.empty()) extended_ = {lists.extended, network, Access::kNon3gpp, lists.plmn_only};
    say(why.empty() ? "extended list ignored" : "extended list stored",
        why.empty() ? why_ignored : why);
  } else if (left_its_network || left_its_country) {
    extended_.reset();
    say("extended list deleted",
        left_its_network ? "no IE, no 3GPP registration, and it was valid only in another network"
                         : "no IE, no 3GPP registration, and it came from another country");
  }
  if (decisions.empty()) say("nothing changed", "an absent list is ignored over non-3GPP access");
  return decisions;
}

void Handset::MoveTo(const Network& country) {
  if (country_ != country) {  // WLAN numbers are valid in one country.
    wlan_.clear();
    wlan_permitted_ = false;
  }
  country_ = country;
}

Decisions Handset::ReceiveAnqp(const nas::AnqpUrn& urn, bool trusted) {
  const auto ignore = [](absl::string_view why) {
    return Decisions{Say("WLAN numbers ignored", why, kWlan)};
  };
  if (!trusted) return ignore("they count only after authentication on a trusted WLAN");
  if (!country_ || !seen_on_3gpp_.contains(*country_)) {
    return ignore(
        "no permission came over 3GPP access. A handset on non-3GPP access alone has further "
        "conditions, which are unconfirmed, so it may take them");
  }
  if (!wlan_permitted_) return ignore("the network has not permitted them");
  if (!urn.mcc.empty() && std::ranges::count(country_->CountryMccs(), urn.mcc) == 0) {
    return ignore("they are for another country");
  }
  const bool combines = !wlan_.empty();
  for (const nas::AnqpNumber& number : urn.numbers) {
    std::erase_if(wlan_, [&](const auto& entry) { return entry.digits == number.digits; });
    wlan_.push_back(number.ToBasic());
  }
  if (wlan_.size() > kMaxWlanNumbers) wlan_.erase(wlan_.begin(), wlan_.end() - kMaxWlanNumbers);
  Decisions decisions{Say("WLAN numbers stored", "the network permits them", kWlan)};
  if (combines) {
    decisions.push_back(Say("earlier WLAN numbers kept",
                            "how units combine is unconfirmed, so a handset may drop them", kWlan));
  }
  return decisions;
}

Decisions Handset::Leave3gpp() {
  on_3gpp_ = false;
  return {Say("lists kept", "leaving 3GPP access deletes nothing", kOver3gpp)};
}

Decisions Handset::SwitchOff() {
  const bool had_usim = has_usim_;
  *this = {};
  has_usim_ = had_usim;
  return {Say("both lists deleted", "switch-off", kOver3gpp)};
}

Decisions Handset::RemoveUsim() {
  *this = {};
  has_usim_ = false;
  return {Say("both lists deleted", "USIM removal", kOver3gpp)};
}

ValidNumbers Handset::Valid() const {
  ValidNumbers valid;
  if (!network_) return valid;
  if (basic_ && IsValidIn(*network_, *basic_)) valid.basic = basic_->entries;
  if (extended_ && IsValidIn(*network_, *extended_)) valid.extended = extended_->entries;
  if (wlan_permitted_) valid.wlan = wlan_;
  return valid;
}

}  // namespace enlist::handset
