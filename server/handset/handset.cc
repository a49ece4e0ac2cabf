#include "server/handset/handset.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "common/base/status.h"

namespace enlist::handset {
namespace {

constexpr char kOver3gpp[] = "TS 24.501 5.3.12";
constexpr char kOverNon3gpp[] = "TS 24.501 5.3.12A";
constexpr char kWlan[] = "TS 24.302 4.7 and annex I";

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
  } else if (basic_ && network.is_snpn()) {
    say("basic list kept", "a visit to an SNPN leaves it, though it is not valid there");
  } else if (basic_ && basic_->sender.country() != network.country()) {
    basic_.reset();
    say("basic list deleted", "no IE, and it came from another country");
  } else if (basic_) {
    say("basic list kept", "no IE, in the same country");
  }

  if (!lists.extended.empty()) {
    extended_ = {lists.extended, network, Access::k3gpp, lists.plmn_only};
    say("extended list stored", "a received IE replaces it");
  } else if (extended_ && network.is_snpn() && extended_->sender != network) {
    say("extended list kept",
        "no IE, and a visit to an SNPN leaves it, though it is not valid there");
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

Decisions Handset::RegisterOverNon3gpp(const Network& network, const nas::Lists& lists) {
  if (!on_3gpp_) network_ = network;
  registered_in_.insert(network.country());

  Decisions decisions;
  const auto say = [&](absl::string_view what, absl::string_view why) {
    decisions.push_back(Say(what, why, kOverNon3gpp));
  };
  const bool abroad = country_ && country_ != network.country();
  // `exception` is the list's own reason to be taken, if it has one.
  const auto take = [&](absl::string_view list, std::optional<Access> stored,
                        absl::string_view exception) {
    if (stored == Access::kNon3gpp) exception = "the stored list also came over non-3GPP access";
    if (country_ == network.country() && !seen_on_3gpp_.contains(*country_)) {
      exception = "it is of the handset's country, where the handset has not been on 3GPP access";
    }
    const bool taken = !abroad && !exception.empty();
    std::string why(exception.empty() ? "no exception applies" : exception);
    if (abroad) why = "it is from another country than the handset is in";
    if (abroad && !exception.empty()) {
      absl::StrAppend(&why, ". That rule is from a change request of 2019. The published text ",
                      "lacks it, and stores the list because ", exception);
    }
    say(absl::StrCat(list, taken ? " stored" : " ignored"), why);
    return taken;
  };

  if (!lists.basic.empty() && take("basic list", AccessOf(basic_), "")) {
    basic_ = {lists.basic, network, Access::kNon3gpp};
  }

  const bool left_its_network =
      !on_3gpp_ && extended_ && extended_->plmn_only && extended_->sender != network;
  const bool left_its_country = !on_3gpp_ && extended_ && country_ &&
                                registered_in_.contains(*country_) &&
                                extended_->sender.country() != country_;
  if (!lists.extended.empty()) {
    const char* const exception =
        left_its_network ? "off 3GPP access, the stored list was valid only in another network"
                         : "";
    if (take("extended list", AccessOf(extended_), exception)) {
      extended_ = {lists.extended, network, Access::kNon3gpp, lists.plmn_only};
    }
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
  if (wlan_country_ && wlan_country_ != country) wlan_.clear();
  if (country_ != country) wlan_permitted_ = false;
  wlan_country_ = country_ = country;
}

Decisions Handset::ReceiveAnqp(const std::vector<nas::AnqpUrn>& units, bool trusted) {
  const auto ignore = [](absl::string_view why) {
    return Decisions{Say("WLAN numbers ignored", why, kWlan)};
  };
  if (!trusted) return ignore("they count only after authentication on a trusted WLAN");
  if (on_3gpp_ && !wlan_permitted_) return ignore("the network has not permitted them");

  std::optional<Network> country = country_;
  std::vector<nas::BasicEntry> numbers;
  for (const nas::AnqpUrn& unit : units) {
    const std::optional<Network> named = Network::TryParse(unit.mcc);
    if (named && country && named != country) return ignore("they are for another country");
    if (named) country = named;
    for (const nas::AnqpNumber& number : unit.numbers) {
      std::erase_if(numbers, [&](const auto& entry) { return entry.digits == number.digits; });
      numbers.push_back(number.ToBasic());
    }
  }
  wlan_ = std::move(numbers);
  wlan_country_ = country;
  if (wlan_.empty()) return {Say("WLAN numbers cleared", "the delivery has no number", kWlan)};

  Decisions decisions = nas::AnqpWarnings(wlan_.size(), units.size());
  decisions.insert(
      decisions.begin(),
      Say("WLAN numbers stored",
          absl::StrCat("a delivery replaces the last one, and ",
                       wlan_permitted_ ? "the network permits them"
                                       : "a handset on WLAN alone may use them without permission"),
          kWlan));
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

Decisions Handset::InsertUsim() {
  const bool had_usim = std::exchange(has_usim_, true);
  return {had_usim ? "nothing changed: the USIM is already in"
                   : Say("USIM inserted",
                         "its numbers count, and those for a handset without one do not",
                         "TS 22.101 10.1.1")};
}

ValidNumbers Handset::Valid() const {
  ValidNumbers valid;
  if (wlan_permitted_ || !on_3gpp_) valid.wlan = wlan_;
  valid.wlan_is_open = !wlan_permitted_;
  if (!network_) return valid;
  if (basic_ && IsValidIn(*network_, *basic_)) valid.basic = basic_->entries;
  if (extended_ && IsValidIn(*network_, *extended_)) valid.extended = extended_->entries;
  return valid;
}

}  // namespace enlist::handset
