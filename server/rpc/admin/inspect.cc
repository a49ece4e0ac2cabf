// The troubleshooting calls. They show what decodes from the served bytes, not what was meant.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/base/status.h"
#include "server/base/text.h"
#include "server/formats/convert.h"
#include "server/handset/dial.h"
#include "server/nas/anqp.h"
#include "server/rpc/admin/reads.h"

namespace enlist::rpc {
namespace {

using Simulation = v1::SimulateHandsetRequest;
using Numbers = google::protobuf::RepeatedPtrField<v1::ListedNumber>;

constexpr size_t kMaxDecodeOctets = 16 << 10;
constexpr int kMaxViolations = 50;
constexpr int kMaxSteps = 100;
constexpr int kMaxUsimNumbers = 20;

// The store at `revision`, or now. Only the country of `network` is taken back in time.
absl::StatusOr<State> StateAt(Replica& replica, const std::optional<int64_t>& revision,
                              const Network& network) {
  if (!revision) {
    ASSIGN_OR_RETURN(const auto state, replica.Latest());
    return *state;
  }
  State then;
  RETURN_IF_ERROR(replica.Read([&](const State& now, store::Transaction& transaction) {
    RETURN_IF_ERROR(CheckRevision(*revision, now.head.revision));
    ASSIGN_OR_RETURN(const Edits edits, transaction.EditsBackTo(*revision, network.country()));
    Country::Misfits misfits;
    then = now.Next({now.head.database_id, *revision, ""}, now.catalog.With(edits, misfits));
    if (misfits.empty()) return absl::OkStatus();
    return absl::DataLossError("the rows were edited in SQL, and that revision cannot be rebuilt");
  }));
  return then;
}

// What an AMF would be told. PreviewLists and a Register step have the same fields.
struct Served {
  Network network;
  Access access;
  std::optional<Network> ue_country;
  State state;

  Answer answer() const { return state.table->Lookup(network, access, ue_country); }
};

template <typename Request>
absl::StatusOr<Served> Serve(const Request& request, Replica& replica) {
  ASSIGN_OR_RETURN(const Network network, ParseNetwork(request.network()));
  ASSIGN_OR_RETURN(const Access access, ParseAccess(request.access()));
  ASSIGN_OR_RETURN(const auto ue_country, ParseCountry("ue_mcc", request.ue_mcc()));
  const auto revision = request.has_revision() ? std::optional(request.revision()) : std::nullopt;
  ASSIGN_OR_RETURN(State state, StateAt(replica, revision, network));
  return Served{network, access, ue_country, std::move(state)};
}

template <typename Entry>
void Show(const std::vector<Entry>& entries, Numbers& out) {
  for (const Entry& entry : entries) {
    v1::ListedNumber& number = *out.Add();
    number.set_digits(entry.digits);
    if constexpr (std::is_same_v<Entry, nas::BasicEntry>) {
      AddCategories(entry.categories, *number.mutable_categories());
    } else {
      number.set_sub_services(entry.sub_services);
    }
    for (const std::string& urn : nas::Urns(entry)) number.add_urns(urn);
  }
}

v1::ExtendedValidity ToValidity(bool plmn_only) { return plmn_only ? v1::PLMN_ONLY : v1::COUNTRY; }

template <typename Reply>
void Show(const nas::Decoded& decoded, Reply& reply) {
  const auto& [lists, ies, broken_rules] = decoded;
  if (!ies.basic.empty()) {
    v1::ListView& view = *reply.mutable_emergency_number_list();
    view.set_hex(Hex(ies.basic));
    Show(lists.basic, *view.mutable_numbers());
  }
  if (!ies.extended.empty()) {
    v1::ListView& view = *reply.mutable_extended_emergency_number_list();
    view.set_hex(Hex(ies.extended));
    view.set_validity(ToValidity(lists.plmn_only));
    Show(lists.extended, *view.mutable_numbers());
  }
  if (lists.non_3gpp_permitted) {
    v1::ListView& view = *reply.mutable_non_3gpp_policies();
    view.set_hex(Hex(ies.non_3gpp));
    view.set_non_3gpp_numbers(*lists.non_3gpp_permitted ? v1::PERMITTED : v1::NOT_PERMITTED);
  }
}

void ShowOrigins(const Served& served, v1::ListView& view) {
  const Policy* own = served.state.catalog.Find(served.network);
  for (v1::ListedNumber& number : *view.mutable_numbers()) {
    const bool is_own = own != nullptr && !own->rules().FieldOf(number.digits()).empty();
    number.set_origin((is_own ? served.network : served.network.country()).ToString());
  }
}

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

void Show(const handset::Handset& handset, v1::SimulateHandsetResponse::Step& out) {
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

absl::StatusOr<v1::DecodeIesResponse> DecodeHex(const std::string& hex) {
  ASSIGN_OR_RETURN(const std::string octets, ParseHex(hex));
  if (octets.empty() || octets.size() > kMaxDecodeOctets) {
    return absl::InvalidArgumentError(
        absl::StrCat("has ", octets.size(), " octets; send 1 to ", kMaxDecodeOctets));
  }
  ASSIGN_OR_RETURN(const nas::Decoded decoded, nas::Decode(octets));
  v1::DecodeIesResponse reply;
  Show(decoded, reply);
  for (const std::string& rule : decoded.broken_rules) {
    if (reply.violations_size() < kMaxViolations) reply.add_violations(rule);
  }
  reply.set_violations_left_out(static_cast<int>(decoded.broken_rules.size()) -
                                reply.violations_size());
  return reply;
}

absl::StatusOr<v1::DecodeIesResponse> DecodeUrn(const std::string& text) {
  ASSIGN_OR_RETURN(const nas::AnqpUrn urn, nas::DecodeAnqp(text));
  v1::DecodeIesResponse reply;
  reply.set_anqp_mcc(urn.mcc);
  std::set<std::string> seen;
  for (const nas::AnqpNumber& number : urn.numbers) {
    Show(std::vector{number.ToBasic()}, *reply.mutable_anqp_numbers());
    if (!seen.insert(number.digits).second)
      reply.add_violations(number.digits + " is listed twice");
    reply.mutable_anqp_numbers()->rbegin()->set_sub_services(
        absl::StrJoin(number.sub_services, ":"));
  }
  return reply;
}

}  // namespace

absl::StatusOr<v1::PreviewListsResponse> Handle(const v1::PreviewListsRequest& request,
                                                Replica& replica) {
  ASSIGN_OR_RETURN(const Served served, Serve(request, replica));
  ASSIGN_OR_RETURN(const nas::Decoded decoded, nas::Decode(served.answer().ToIes()));
  v1::PreviewListsResponse reply;
  Show(decoded, reply);
  if (reply.has_emergency_number_list())
    ShowOrigins(served, *reply.mutable_emergency_number_list());
  if (reply.has_extended_emergency_number_list()) {
    ShowOrigins(served, *reply.mutable_extended_emergency_number_list());
  }
  reply.set_revision(served.state.head.revision);
  reply.set_source(ToProto(served.answer().source));
  const Network country = served.network.country();
  for (const std::string& mcc : country.CountryMccs()) reply.add_covered_mccs(mcc);

  const nas::AnqpElement anqp = nas::EncodeAnqp(
      served.network.mcc(), served.state.catalog.CountryOf(country).ListsOf(country));
  if (!anqp.urns.empty() || !anqp.left_out.empty()) {
    reply.mutable_anqp()->mutable_urns()->Add(anqp.urns.begin(), anqp.urns.end());
    reply.mutable_anqp()->mutable_left_out()->Add(anqp.left_out.begin(), anqp.left_out.end());
    reply.mutable_anqp()->set_hostapd(anqp.HostapdLine());
  }
  return reply;
}

absl::StatusOr<v1::DecodeIesResponse> Handle(const v1::DecodeIesRequest& request,
                                             Replica& /*replica*/) {
  if (request.has_anqp_urn()) return InField("anqp_urn", DecodeUrn(request.anqp_urn()));
  return InField("hex", DecodeHex(request.hex()));
}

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
    Show(handset, out);
  }
  return reply;
}

}  // namespace enlist::rpc
