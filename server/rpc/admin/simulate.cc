// SimulateHandset.

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "common/base/status.h"
#include "server/handset/dial.h"
#include "server/rpc/admin/inspect.h"
#include "server/rpc/admin/reads.h"
#include "server/rpc/query.h"

namespace enlist::rpc {
namespace {

using handset::Decisions;
using Simulation = v1::SimulateHandsetRequest;
using Outcome = v1::SimulateHandsetResponse::Step;

constexpr int kMaxSteps = 100;
constexpr int kMaxUsimNumbers = 20;
// PreviewLists makes at most one unit for each number of the two lists.
constexpr int kMaxFurtherUrns = nas::kMaxBasicEntries + nas::kMaxExtendedEntries - 1;

absl::StatusOr<std::optional<Network>> ParseHome(const Simulation& request) {
  ASSIGN_OR_RETURN(const auto country, ParseCountry("home_mcc", request.home_mcc()));
  if (request.home_mnc().empty()) return country;
  if (!country) return Invalid("home_mcc", "is missing; home_mnc needs it");
  const absl::StatusOr<Network> plmn = Network::Parse(request.home_mcc(), request.home_mnc());
  if (plmn.ok()) return *plmn;
  return Invalid("home_mnc", Violations::Of(plmn.status()).listed().front().description);
}

absl::StatusOr<handset::Subscription> ParseSubscription(const Simulation& request) {
  handset::Subscription subscription;
  ASSIGN_OR_RETURN(subscription.home, ParseHome(request));
  if (request.usim_numbers_size() > kMaxUsimNumbers) {
    return Invalid("usim_numbers", "has ", request.usim_numbers_size(), " entries; keep at most ",
                   kMaxUsimNumbers);
  }
  for (int i = 0; const v1::Number& number : request.usim_numbers()) {
    ASSIGN_OR_RETURN(subscription.usim_numbers.emplace_back(),
                     InField(absl::StrCat("usim_numbers[", i++, "]"), ParseNumber(number)));
  }
  const int policy = request.several_categories();
  if (!Simulation::SeveralCategories_IsValid(policy)) {
    return Invalid("several_categories", policy,
                   " is not a known value; write ANY_ONE_CATEGORY or PLAIN_SOS");
  }
  subscription.several_categories = static_cast<handset::SeveralCategories>(policy);
  return subscription;
}

// As ParseDigits, but a person can also dial a +, as in "+49 (30) 1234" or "*21*+4930#".
absl::StatusOr<std::string> ParseDialled(absl::string_view typed) {
  std::string dialled = FoldTyped(typed);
  if (!absl::StrContains(dialled, '+')) return ParseDigits(typed);
  std::erase_if(dialled, [](char c) { return absl::StrContains(" -()./", c); });
  if (ParseDigits(absl::StrReplaceAll(dialled, {{"+", ""}})).ok() &&
      std::ranges::count(dialled, '+') == 1) {
    return dialled;
  }
  return InvalidArgument(Quote(typed),
                         " is not a number; write one +, and 1 to 20 of 0-9, * and #");
}

// One handset, step by step.
class Journey {
 public:
  Journey(const Simulation& request, handset::Subscription subscription, Replica& replica)
      : subscription_(std::move(subscription)), replica_(replica) {
    for (const Simulation::Step& step : request.steps()) {
      if (const absl::StatusOr<Query> query = Query::Parse(step.register_()); query.ok())
        visited_[RevisionIn(step.register_())].insert(query->network);
    }
  }

  absl::StatusOr<Decisions> Take(const Simulation::Step& step, Outcome& out) {
    switch (step.action_case()) {
      case Simulation::Step::kRegister:
        return InField("register", Register(step.register_()));
      case Simulation::Step::kReceiveAnqp:
        return InField("receive_anqp", ReceiveAnqp(step.receive_anqp()));
      case Simulation::Step::kDial: {
        ASSIGN_OR_RETURN(const std::string digits,
                         InField("dial.digits", ParseDialled(step.dial().digits())));
        const handset::Call call =
            handset::Dial(handset_, subscription_, digits, step.dial().circuit_switched());
        out.mutable_call()->mutable_urns()->Add(call.urns.begin(), call.urns.end());
        out.mutable_call()->set_open(call.open);
        out.mutable_call()->set_may_be_ordinary(call.may_be_ordinary);
        AddCategories(call.categories, *out.mutable_call()->mutable_categories());
        return call.decisions;
      }
      case Simulation::Step::kSwitchOff:
        return handset_.SwitchOff();
      case Simulation::Step::kRemoveUsim:
        return handset_.RemoveUsim();
      case Simulation::Step::kInsertUsim:
        return handset_.InsertUsim();
      case Simulation::Step::kLeave3Gpp:
        return handset_.Leave3gpp();
      case Simulation::Step::ACTION_NOT_SET:
        break;
    }
    return InvalidArgument(
        "is empty; write register, receive_anqp, dial, switch_off, remove_usim, insert_usim or "
        "leave_3gpp");
  }

  void ShowHandset(Outcome& out) const {
    if (const auto& list = handset_.basic()) {
      auto& stored = *out.mutable_emergency_number_list();
      Show(list->entries, *stored.mutable_numbers());
      if (placeholders_.basic) stored.mutable_numbers(0)->set_placeholder(true);
      stored.set_sender(list->sender.ToString());
    }
    if (const auto& list = handset_.extended()) {
      auto& stored = *out.mutable_extended_emergency_number_list();
      Show(list->entries, *stored.mutable_numbers());
      if (placeholders_.extended) stored.mutable_numbers(0)->set_placeholder(true);
      stored.set_sender(list->sender.ToString());
      stored.set_validity(ToValidity(list->plmn_only));
    }
    Show(handset_.wlan(), *out.mutable_wlan_numbers());
    for (const std::string& digits : handset_.Valid().InBothLists()) out.add_in_both_lists(digits);
  }

 private:
  absl::StatusOr<Decisions> Register(const Simulation::Register& step) {
    ASSIGN_OR_RETURN(const Query query, Query::Parse(step));
    const std::optional<int64_t> revision = RevisionIn(step);
    if (!states_.contains(revision)) {
      ASSIGN_OR_RETURN(states_[revision], StateAt(replica_, revision, visited_[revision]));
    }
    if (query.network.is_country()) {
      return Invalid("network.mnc", "is missing; a handset registers in a PLMN or an SNPN");
    }
    const Answer answer = query.AnswerIn(*states_[revision].table);
    ASSIGN_OR_RETURN(Decisions decisions, handset_.Register(query.network, query.access,
                                                            answer.ToIes(), query.ue_country));
    ASSIGN_OR_RETURN(const nas::Decoded sent, nas::Decode(answer.ToIes()));
    const auto note = [&](const char* name, const auto& held, const auto& entries,
                          bool is_placeholder, bool& holds_one) {
      if (!held || held->entries != entries) return;
      holds_one = is_placeholder;
      if (is_placeholder)
        decisions.push_back(
            absl::StrCat(entries.front().digits, " in the ", name, " list is a placeholder"));
    };
    note("basic", handset_.basic(), sent.lists.basic, answer.placeholders.basic,
         placeholders_.basic);
    note("extended", handset_.extended(), sent.lists.extended, answer.placeholders.extended,
         placeholders_.extended);
    return decisions;
  }

  absl::StatusOr<Decisions> ReceiveAnqp(const Simulation::ReceiveAnqp& step) {
    if (step.further_urns_size() > kMaxFurtherUrns) {
      return Invalid("further_urns", "has ", step.further_urns_size(), " entries; keep at most ",
                     kMaxFurtherUrns);
    }
    std::vector<nas::AnqpUrn> units;
    ASSIGN_OR_RETURN(units.emplace_back(), InField("urn", nas::DecodeAnqp(step.urn())));
    for (int i = 0; const std::string& urn : step.further_urns()) {
      ASSIGN_OR_RETURN(units.emplace_back(),
                       InField(absl::StrCat("further_urns[", i++, "]"), nas::DecodeAnqp(urn)));
    }
    return handset_.ReceiveAnqp(units, !step.untrusted());
  }

  const handset::Subscription subscription_;
  Replica& replica_;
  // Each revision is read once, for all the networks that the journey visits in it.
  std::map<std::optional<int64_t>, std::set<Network>> visited_;
  std::map<std::optional<int64_t>, State> states_;
  handset::Handset handset_;
  nas::ListKinds placeholders_;  // Which of the lists that the handset holds came as one.
};

}  // namespace

absl::StatusOr<v1::SimulateHandsetResponse> SimulateHandset(const Simulation& request,
                                                            Replica& replica) {
  if (request.steps().empty() || request.steps_size() > kMaxSteps) {
    return Invalid("steps", "has ", request.steps_size(), " steps; send 1 to ", kMaxSteps);
  }
  ASSIGN_OR_RETURN(handset::Subscription subscription, ParseSubscription(request));
  Journey journey(request, std::move(subscription), replica);
  v1::SimulateHandsetResponse reply;
  for (int i = 0; const Simulation::Step& step : request.steps()) {
    Outcome& out = *reply.add_steps();
    ASSIGN_OR_RETURN(const Decisions decisions,
                     InField(absl::StrCat("steps[", i++, "]"), journey.Take(step, out)));
    out.mutable_decisions()->Add(decisions.begin(), decisions.end());
    journey.ShowHandset(out);
  }
  return reply;
}

}  // namespace enlist::rpc
