#include "server/handset/dial.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace enlist::handset {
namespace {

constexpr char kToUrn[] = " (TS 24.229 2.2.6.1A)";
constexpr char kWhichList[] = " (TS 24.229 U.2.2.6.1 and U.2.2.6.1B)";
constexpr char kWellKnown[] = " (TS 22.101 10.1.1)";
constexpr absl::string_view kAlways[] = {"112", "911"};
constexpr absl::string_view kWithoutSim[] = {"000", "08", "110", "999", "118", "119"};

constexpr char kInBasicList[] = "in the basic list";
constexpr char kFromWlan[] = "among the WLAN numbers";
constexpr char kOnUsim[] = "on the USIM";

// Where the handset knows the dialled digits from.
struct Matches {
  absl::string_view digits;
  const nas::BasicEntry* basic;
  const nas::BasicEntry* wlan;
  const nas::ExtendedEntry* extended;
  const nas::BasicEntry* usim;
  const char* built_in;  // Why, or null.
};

const char* WhyBuiltIn(absl::string_view digits, bool has_usim) {
  if (std::ranges::count(kAlways, digits) > 0) return " is always an emergency number";
  if (has_usim || std::ranges::count(kWithoutSim, digits) == 0) return nullptr;
  return " is an emergency number without a SIM";
}

bool IsRoaming(const Handset& handset, const std::optional<Network>& home) {
  if (!home) return false;
  const std::optional<Network>& here = home->is_country() ? handset.country() : handset.network();
  return here && here != home;
}

void Offer(const std::string& urn, Call& call) {
  if (std::ranges::count(call.urns, urn) == 0) call.urns.push_back(urn);
  call.open = call.urns.size() > 1;
}

void Offer(const nas::BasicEntry& entry, const char* source, SeveralCategories policy, Call& call) {
  std::vector<std::string> urns = nas::Urns(entry);  // With several, plain sos is the last.
  std::string choice;
  if (urns.size() > 1 && policy == SeveralCategories::kAnyOne) {
    urns.pop_back();
    choice = ", and the handset picks any one category";
  } else if (urns.size() > 1) {
    const bool plain = policy == SeveralCategories::kPlainSos;
    if (plain) urns = {urns.back()};
    choice = absl::StrCat(plain ? ", and several categories give plain sos"
                                : ", and the handset's policy picks one category or plain sos",
                          ". Plain sos is from a change request of 2019, and the published text "
                          "has the handset pick any one category");
  }
  for (const std::string& urn : urns) Offer(urn, call);
  call.decisions.push_back(absl::StrCat(nas::Describe(entry), " is ", source, choice, kToUrn));
}

// For digits that are in no list.
Call Unlisted(const Matches& found, const char* remark) {
  if (found.built_in != nullptr) {
    return {{nas::Urn("")}, {absl::StrCat(found.digits, found.built_in, kWellKnown)}};
  }
  return {
      .decisions = {absl::StrCat("ordinary call: ", found.digits,
                                 " as a whole is in no list that counts here", remark, kToUrn)}};
}

Call CircuitSwitched(const Matches& found) {
  for (const auto& [entry, source] :
       {std::pair<const nas::BasicEntry*, const char*>{found.basic, kInBasicList},
        {found.wlan, kFromWlan},
        {found.usim, kOnUsim}}) {
    if (entry == nullptr) continue;
    Call call{.urns = nas::Urns(*entry), .categories = entry->categories};
    if (call.urns.size() > 1) call.urns.pop_back();  // Plain sos.
    call.decisions = {absl::StrCat(nas::Describe(*entry), " is ", source,
                                   ", and a circuit-switched call carries all of its categories "
                                   "(TS 24.008 10.5.4.33)")};
    return call;
  }
  return Unlisted(found, ", and circuit-switched calls use the basic list only");
}

// What the lists from networks make of the digits.
Call FromLists(const Matches& found, SeveralCategories policy) {
  Call call;
  const bool either = found.usim != nullptr || found.built_in != nullptr;
  if (found.extended == nullptr || either) {
    if (found.basic != nullptr) Offer(*found.basic, kInBasicList, policy, call);
    if (found.wlan != nullptr) Offer(*found.wlan, kFromWlan, policy, call);
  }
  if (found.extended == nullptr) return call;
  Offer(nas::Urn(found.extended->sub_services), call);
  call.decisions.push_back(
      absl::StrCat(nas::Describe(*found.extended), " is in the extended list", kToUrn));
  if (found.basic == nullptr && found.wlan == nullptr) return call;
  call.decisions.push_back(
      either ? absl::StrCat("the handset may follow either, because the number is also ",
                            found.usim != nullptr ? kOnUsim : "built in", kWhichList)
             : absl::StrCat("it is also ", found.basic != nullptr ? kInBasicList : kFromWlan,
                            ", and the extended list wins", kWhichList));
  return call;
}

Call OverIms(const Matches& found, SeveralCategories policy, bool roaming) {
  Call call = FromLists(found, policy);
  if (found.usim == nullptr) return call.urns.empty() ? Unlisted(found, "") : call;

  if (call.urns.empty() && roaming && found.usim->categories.count() > 1) {
    return {{nas::Urn("")},
            {absl::StrCat(nas::Describe(*found.usim), " is on the USIM of a roaming handset, and ",
                          "several categories give plain sos", kToUrn)}};
  }
  if (found.basic != nullptr && found.basic->categories == found.usim->categories) return call;
  const size_t from_network = call.urns.size();
  Offer(*found.usim, kOnUsim, policy, call);
  if (from_network > 0 && (call.urns.size() > from_network || found.basic != nullptr)) {
    call.decisions.push_back(
        absl::StrCat("USIM and network disagree, which is left to the handset", kToUrn));
  }
  return call;
}

// The call of a handset that may or may not use its WLAN numbers.
Call EitherOf(Call with, const Call& without) {
  for (const std::string& urn : without.urns) Offer(urn, with);
  with.may_be_ordinary = without.urns.empty();
  with.open |= with.may_be_ordinary;
  with.decisions.push_back(absl::StrCat(
      "a handset on WLAN alone uses WLAN numbers on conditions that the network cannot see "
      "(TS 24.302 4.7). Otherwise: ",
      without.decisions.back()));
  return with;
}

}  // namespace

Call Dial(const Handset& handset, const Subscription& subscription, absl::string_view digits,
          bool circuit_switched) {
  if (absl::StrContains(digits, '+')) {
    return {.decisions = {absl::StrCat("ordinary call: ", digits,
                                       " has a +, which no emergency number has", kToUrn)}};
  }
  const ValidNumbers valid = handset.Valid();
  const Matches found{digits,
                      nas::Find(valid.basic, digits),
                      nas::Find(valid.wlan, digits),
                      nas::Find(valid.extended, digits),
                      handset.has_usim() ? nas::Find(subscription.usim_numbers, digits) : nullptr,
                      WhyBuiltIn(digits, handset.has_usim())};
  Matches certain = found;
  if (valid.wlan_is_open) certain.wlan = nullptr;
  if (circuit_switched) return CircuitSwitched(certain);

  const auto dial = [&](const Matches& matches) {
    return OverIms(matches, subscription.several_categories, IsRoaming(handset, subscription.home));
  };
  return certain.wlan == found.wlan ? dial(found) : EitherOf(dial(found), dial(certain));
}

}  // namespace enlist::handset
