#include "server/handset/dial.h"

#include "absl/strings/str_cat.h"

namespace enlist::handset {
namespace {

constexpr char kToUrn[] = " (TS 24.229 2.2.6.1A)";
constexpr char kWellKnown[] = " (TS 22.101 10.1.1)";
constexpr absl::string_view kAlways[] = {"112", "911"};
constexpr absl::string_view kWithoutSim[] = {"000", "08", "110", "999", "118", "119"};

void Offer(const std::string& urn, Call& call) {
  if (std::ranges::count(call.urns, urn) == 0) call.urns.push_back(urn);
}

void Offer(const nas::BasicEntry& entry, const char* source, SeveralCategories policy, Call& call) {
  std::vector<std::string> urns = nas::Urns(entry);  // With several, plain sos is the last.
  const char* choice = "";
  if (urns.size() > 1 && policy == SeveralCategories::kPlainSos) {
    urns = {urns.back()};
    choice = ", and several categories give plain sos";
  } else if (urns.size() > 1 && policy == SeveralCategories::kAnyOne) {
    urns.pop_back();
    choice = ", and the handset picks any one category";
  } else if (urns.size() > 1) {
    choice = ", and the handset's policy picks one category or plain sos";
  }
  for (const std::string& urn : urns) Offer(urn, call);
  call.decisions.push_back(absl::StrCat(nas::Describe(entry), " is ", source, choice, kToUrn));
}

}  // namespace

Call Dial(const Handset& handset, const Subscription& subscription, absl::string_view digits,
          bool circuit_switched) {
  const ValidNumbers valid = handset.Valid();
  const nas::BasicEntry* basic = nas::Find(valid.basic, digits);
  const nas::BasicEntry* wlan = nas::Find(valid.wlan, digits);
  const nas::ExtendedEntry* extended =
      circuit_switched ? nullptr : nas::Find(valid.extended, digits);
  const nas::BasicEntry* usim =
      handset.has_usim() ? nas::Find(subscription.usim_numbers, digits) : nullptr;
  const SeveralCategories policy = subscription.several_categories;

  Call call;
  if (basic != nullptr) Offer(*basic, "in the basic list", policy, call);
  if (wlan != nullptr) Offer(*wlan, "among the WLAN numbers", policy, call);
  if (extended != nullptr) {
    Offer(nas::Urn(extended->sub_services), call);
    call.decisions.push_back(
        absl::StrCat(nas::Describe(*extended), " is in the extended list", kToUrn));
  }
  if (call.decisions.size() > 1) call.decisions.emplace_back("which list wins is unconfirmed");

  if (usim != nullptr && call.urns.empty()) {
    const bool roaming = subscription.home_country && handset.country() &&
                         handset.country() != subscription.home_country;
    Offer(*usim, roaming ? "on the USIM of a roaming handset" : "on the USIM",
          roaming ? SeveralCategories::kPlainSos : policy, call);
  } else if (usim != nullptr && (basic == nullptr || basic->categories != usim->categories)) {
    const size_t from_network = call.urns.size();
    Offer(*usim, "on the USIM", policy, call);
    if (call.urns.size() > from_network || basic != nullptr) {
      call.decisions.push_back(
          absl::StrCat("USIM and network disagree, which is left to the handset", kToUrn));
    }
  }
  if (!call.urns.empty()) return call;

  if (std::ranges::count(kAlways, digits) > 0) {
    return {{nas::Urn("")}, {absl::StrCat(digits, " is always an emergency number", kWellKnown)}};
  }
  if (!handset.has_usim() && std::ranges::count(kWithoutSim, digits) > 0) {
    return {{nas::Urn("")},
            {absl::StrCat(digits, " is an emergency number without a SIM", kWellKnown)}};
  }
  return {
      {},
      {absl::StrCat("ordinary call: ", digits, " as a whole is in no list that counts here",
                    circuit_switched ? ", and circuit-switched calls use the basic list only" : "",
                    kToUrn)}};
}

}  // namespace enlist::handset
