// SimulateHandset.

#include "absl/strings/str_cat.h"
#include "server/base/status.h"
#include "server/handset/dial.h"
#include "server/rpc/admin/inspect.h"
#include "server/rpc/admin/reads.h"

namespace enlist::rpc {
namespace {

using Simulation = v1::SimulateHandsetRequest;

constexpr int kMaxSteps = 100;
constexpr int kMaxUsimNumbers = 20;

absl::StatusOr<handset::Subscription> ParseSubscription(const Simulation& request) {
  handset::Subscription subscription;
  ASSIGN_OR_RETURN(subscription.home_country, ParseCountry("home_mcc", request.home_mcc()));
  if (request.usim_numbers_size() > kMaxUsimNumbers) {
    return Invalid("usim_numbers", absl::StrCat("has ", request.usim_numbers_size(),
                                                " entries; keep at most ", kMaxUsimNumbers));
  }
  for (int i = 0; const v1::Number& number : request.usim_numbers()) {
    ASSIGN_OR_RETURN(subscription.usim_numbers.emplace_back(),
                     InField(absl::StrCat("usim_numbers[", i++, "]"), ParseNumber(number)));
  }
  const int policy = request.several_categories();
  if (!Simulation::SeveralCategories_IsValid(policy)) {
    return Invalid(
        "several_categories",
        absl::StrCat(policy, " is not a known value; write ANY_ONE_CATEGORY or PLAIN_SOS"));
  }
  subscription.several_categories = static_cast<handset::SeveralCategories>(policy);
  return subscription;
}

absl::StatusOr<handset::Decisions> Register(const Simulation::Register& step, Replica& replica,
                                            handset::Handset& handset) {
  ASSIGN_OR_RETURN(const Served served, Serve(step, replica));
  if (served.network.is_country()) {
    return Invalid("network.mnc", "is missing; a handset registers in a PLMN or an SNPN");
  }
  return handset.Register(served.network, served.access, served.answer().ToIes(),
                          served.ue_country);
}

absl::StatusOr<handset::Decisions> TakeStep(const Simulation::Step& step, Replica& replica,
                                            const handset::Subscription& subscription,
                                            handset::Handset& handset,
                                            v1::SimulateHandsetResponse::Step& out) {
  switch (step.action_case()) {
    case Simulation::Step::kRegister:
      return InField("register", Register(step.register_(), replica, handset));
    case Simulation::Step::kReceiveAnqp: {
      ASSIGN_OR_RETURN(const nas::AnqpUrn urn,
                       InField("receive_anqp.urn", nas::DecodeAnqp(step.receive_anqp().urn())));
      return handset.ReceiveAnqp(urn, !step.receive_anqp().untrusted());
    }
    case Simulation::Step::kDial: {
      ASSIGN_OR_RETURN(const std::string digits,
                       InField("dial.digits", ParseDigits(step.dial().digits())));
      const handset::Call call =
          handset::Dial(handset, subscription, digits, step.dial().circuit_switched());
      out.mutable_call()->mutable_urns()->Add(call.urns.begin(), call.urns.end());
      out.mutable_call()->set_open(call.urns.size() > 1);
      return call.decisions;
    }
    case Simulation::Step::kSwitchOff:
      return handset.SwitchOff();
    case Simulation::Step::kRemoveUsim:
      return handset.RemoveUsim();
    case Simulation::Step::kLeave3Gpp:
      return handset.Leave3gpp();
    case Simulation::Step::ACTION_NOT_SET:
      break;
  }
  return absl::InvalidArgumentError(
      "is empty; write register, receive_anqp, dial, switch_off, remove_usim or leave_3gpp");
}

void ShowHandset(const handset::Handset& handset, v1::SimulateHandsetResponse::Step& out) {
  if (const auto& list = handset.basic()) {
    Show(list->entries, *out.mutable_emergency_number_list()->mutable_numbers());
    out.mutable_emergency_number_list()->set_sender(list->sender.ToString());
  }
  if (const auto& list = handset.extended()) {
    auto& stored = *out.mutable_extended_emergency_number_list();
    Show(list->entries, *stored.mutable_numbers());
    stored.set_sender(list->sender.ToString());
    stored.set_validity(ToValidity(list->plmn_only));
  }
  Show(handset.wlan(), *out.mutable_wlan_numbers());
  for (const std::string& digits : handset.Valid().InBothLists()) out.add_in_both_lists(digits);
}

}  // namespace

absl::StatusOr<v1::SimulateHandsetResponse> Handle(const Simulation& request, Replica& replica) {
  if (request.steps().empty() || request.steps_size() > kMaxSteps) {
    return Invalid("steps",
                   absl::StrCat("has ", request.steps_size(), " steps; send 1 to ", kMaxSteps));
  }
  ASSIGN_OR_RETURN(const handset::Subscription subscription, ParseSubscription(request));
  handset::Handset handset;
  v1::SimulateHandsetResponse reply;
  for (int i = 0; const Simulation::Step& step : request.steps()) {
    v1::SimulateHandsetResponse::Step& out = *reply.add_steps();
    ASSIGN_OR_RETURN(const handset::Decisions decisions,
                     InField(absl::StrCat("steps[", i++, "]"),
                             TakeStep(step, replica, subscription, handset, out)));
    out.mutable_decisions()->Add(decisions.begin(), decisions.end());
    ShowHandset(handset, out);
  }
  return reply;
}

}  // namespace enlist::rpc
