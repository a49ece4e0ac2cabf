#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "common/base/text.h"
#include "server/numbers/countries.h"
#include "server/numbers/known_numbers.h"
#include "server/numbers/spelling.h"
#include "server/policy/service.h"
#include "server/review/checks.h"

namespace enlist {
namespace {

// Whether two unequal codes of three digits differ by one digit, or by a swap of neighbours.
// EditDistance would say the same, but an export asks this of every country for each made-up MCC.
bool AreOneSlipApart(int a, int b) {
  const std::array x{a / 100, a / 10 % 10, a % 10}, y{b / 100, b / 10 % 10, b % 10};
  if (x[0] == y[0]) return x[1] == y[1] || x[2] == y[2] || (x[1] == y[2] && x[2] == y[1]);
  return x[2] == y[2] && (x[1] == y[1] || (x[0] == y[1] && x[1] == y[0]));
}

// Of the countries one slip away, the one with most of these among its known numbers, and then the
// closest.
const Mcc* LikelyMcc(const Network& network, const std::vector<std::string>& numbers) {
  constexpr int kInternational = 901;  // In real use, so no slip.
  if (network.country_index() == kInternational) return nullptr;
  const Mcc* best = nullptr;
  std::pair<ptrdiff_t, int> best_score;
  for (const Mcc& mcc : CountryMccs()) {
    if (!AreOneSlipApart(mcc.code, network.country_index())) continue;
    const Network country = *Network::Parse(absl::StrCat(mcc.code));
    const auto known = [&](const std::string& digits) { return IsKnownNumber(country, digits); };
    const std::pair score(std::ranges::count_if(numbers, known),
                          -std::abs(mcc.code - network.country_index()));
    if (best != nullptr && score <= best_score) continue;
    best = &mcc;
    best_score = score;
  }
  return best;
}

// The networks whose MNC is this one's with a zero more or less, at either end.
std::vector<Network> LengthTwins(const Network& network) {
  std::vector<Network> twins;
  const auto add = [&](const std::string& mnc) {
    twins.push_back(*Network::Parse(network.mcc(), mnc, network.nid()));
  };
  const std::string mnc = network.mnc();
  if (mnc.size() == 2) {
    add("0" + mnc);
    add(mnc + "0");
  } else {
    if (mnc.starts_with('0')) add(mnc.substr(1));
    if (mnc.ends_with('0')) add(mnc.substr(0, 2));
  }
  return twins;
}

std::string OwnUrn(const Mcc* mcc, const std::string& digits) {
  const std::string code = mcc != nullptr ? std::string(mcc->regions, 2) : "xx";
  return absl::StrCat("\"country-specific.", absl::AsciiStrToLower(code), ".", digits, "\"");
}

// Such as "the number of sos.police", and how a policy says so.
std::pair<std::string, std::string> DescribeOwnService(const Network& network,
                                                       const KnownNumber& number) {
  if (number.Has(kAllServices)) return {"the number of all services", "no service"};
  if (!number.Has(kTextOnly) && !number.Has(kOtherService)) {
    const std::vector<std::string> categories = nas::SubServices(nas::Categories().set());
    const bool is_basic =
        std::ranges::find_first_of(number.service, categories) != number.service.end();
    return {"the number of " + DescribeService(number.service),
            absl::StrJoin(number.service, " or ") + (is_basic ? "" : ", in the extended list")};
  }
  return {number.Has(kTextOnly) ? "for text only" : "the number of a service of its own",
          "the sub-service " + OwnUrn(FindMcc(network), number.digits)};
}

// Empty if nothing is. After "country-specific" come a country's code and one label (RFC 7163).
std::string WhatIsWrongWithUrn(absl::string_view sub_services, const Mcc* mcc) {
  constexpr size_t kMaxLabel = 63;
  const std::vector<absl::string_view> labels = absl::StrSplit(sub_services, '.');
  if (labels.front() != "country-specific") return "";
  if (labels.size() != 3 || labels[1].size() != 2 ||
      !std::ranges::all_of(labels[1], absl::ascii_isalpha) || labels[2].size() > kMaxLabel) {
    return "lacks the form of a two-letter country code and one label of up to 63 characters";
  }
  if (mcc == nullptr || absl::StrContains(mcc->regions, absl::AsciiStrToUpper(labels[1])))
    return "";
  return absl::StrCat("names another country than ", mcc->name);
}

bool HasARoute(absl::string_view sub_services) {
  return absl::StartsWith(sub_services, "country-specific.") || IsRegistered(sub_services);
}

// Names a registered one if the first label, or the whole, is a slip or two from it.
std::string AdviceOnUnregistered(absl::string_view typed) {
  for (const size_t distance : {1, 2}) {
    for (const absl::string_view part : {typed, typed.substr(0, typed.find('.'))}) {
      for (const absl::string_view name : kRegistered) {
        if (part.size() <= name.size() + distance && 2 * distance <= name.size() &&
            EditDistance(part, name) == distance) {
          return "did you mean " + Quote(absl::StrCat(name, typed.substr(part.size()))) + "?";
        }
      }
    }
  }
  return absl::StrCat("use one of ", absl::StrJoin(kRegistered, ", "),
                      ", unless your IMS routes this one");
}

// One network, before and after the write.
struct NetworkReview {
  const Network& network;
  const Country& before;
  const Country& after;
  const History& history;
  FindingSink found;
  const nas::Lists sent_before = before.ListsOf(network);
  const nas::Lists sent_after = after.ListsOf(network);
  const Policy* old_policy = before.Find(network);
  const Policy* new_policy = after.Find(network);

  void Doubt(FindingCode code, const std::string& digits,
             absl::FunctionRef<Objection()> words) const {
    const Service service = ServiceOf(sent_after, digits).value_or(Service());
    found(FindingId::OfNumber(code, network, digits, service), words);
  }

  std::vector<std::string> NumbersAfter() const {
    return DigitsOf(sent_after.basic, sent_after.extended);
  }

  bool IsNewMccOfNoCountry() const {
    return before.members().empty() && !IsTestOrPrivate(network) && FindMcc(network) == nullptr;
  }

  // After a slip in the MCC, the numbers of the country that was meant are no further slips.
  bool IsKnown(const std::string& digits) const {
    if (IsKnownNumber(network, digits)) return true;
    const Mcc* meant = IsNewMccOfNoCountry() ? LikelyMcc(network, NumbersAfter()) : nullptr;
    return meant != nullptr && IsKnownNumber(*Network::Parse(absl::StrCat(meant->code)), digits);
  }

  void CheckMcc() const {
    if (!IsNewMccOfNoCountry() || after.members().begin()->first != network) return;
    Doubt(v1::UNKNOWN_COUNTRY, "", [&]() -> Objection {
      const Mcc* likely = LikelyMcc(network, NumbersAfter());
      return {"MCC " + network.mcc() +
                  " is no country's, so no country's callers would get these numbers",
              likely != nullptr
                  ? absl::StrCat("did you mean ", likely->code, " (", likely->name, ")?")
                  : "write the country's MCC, or 001 for tests, or 999 for a private network"};
    });
  }

  void CheckMnc() const {
    const std::vector<Network> twins = LengthTwins(network);
    // Of two that come in one write, the second is doubted.
    const auto stored = std::ranges::find_if(twins, [&](const Network& twin) {
      return after.Find(twin) != nullptr && (before.Find(twin) != nullptr || twin < network);
    });
    const Mcc* mcc = FindMcc(network);
    const bool unusual = mcc != nullptr && mcc->mnc_length != MncLength::kEither &&
                         static_cast<size_t>(mcc->mnc_length) != network.mnc().size();
    if (!unusual && stored == twins.end()) return;
    Doubt(v1::UNUSUAL_MNC_LENGTH, "", [&]() -> Objection {
      const std::string what =
          unusual ? absl::StrCat("the MNCs of ", mcc->name, " have ",
                                 static_cast<int>(mcc->mnc_length), " digits")
                  : absl::StrCat("it differs from ", stored->ToString(), " only in length");
      std::set<std::string> meant;
      for (const Network& twin : twins) meant.insert(twin.ToString());
      if (stored != twins.end()) meant = {stored->ToString()};
      return {
          absl::StrCat("MNC ", network.mnc(), " is a network of its own, and ", what,
                       ", so the callers that it is for may not get these numbers"),
          meant.empty() ? "check the MNC" : "did you mean " + absl::StrJoin(meant, " or ") + "?"};
    });
  }

  // For a number in the network's own policy.
  void CheckEntry(const std::string& digits) const {
    const std::optional<Service> was = ServiceOf(sent_before, digits);
    const Service now = *ServiceOf(sent_after, digits);
    if (was == now) return;
    if (!was && !IsTestOrPrivate(network) && !IsKnown(digits)) {
      Doubt(v1::UNKNOWN_NUMBER, digits, [&] {
        std::vector<std::string> taken = new_policy->rules().excluded_numbers;
        std::ranges::copy(NumbersAfter(), std::back_inserter(taken));
        return DescribeUnknownNumber(network, digits, now, taken);
      });
    }
    if (IsUniversal(digits) && IsNarrowService(digits, now)) {
      Doubt(v1::NARROW_SERVICE, digits, [&]() -> Objection {
        return {absl::StrCat("every call to ", digits, " would go to ", DescribeService(now),
                             ", whatever the emergency"),
                "give it no service, or police, ambulance or fire"};
      });
    } else if (const KnownNumber* known = FindKnownNumber(network, digits)) {
      CheckService(*known, now);
    }
    if (now.size() == 1) CheckSubServices(digits, now.front());
  }

  void CheckService(const KnownNumber& number, const Service& now) const {
    const bool is_basic = nas::Find(sent_after.basic, number.digits) != nullptr;
    const bool missing =
        LacksService(number, now, is_basic ? ListKind::kBasic : ListKind::kExtended);
    if (!missing && !IsWrongService(network, number, now)) return;
    const FindingCode code = missing ? v1::MISSING_SERVICE : v1::WRONG_SERVICE;
    Doubt(code, number.digits, [&]() -> Objection {
      const auto [what, fix] = DescribeOwnService(network, number);
      return {absl::StrCat(number.digits, " is ", what, ", but calls to it would ",
                           missing ? "be signalled like any other, as " : "go to ",
                           DescribeService(now)),
              "give it " + fix};
    });
  }

  void CheckSubServices(const std::string& digits, const std::string& sub_services) const {
    const auto problem = [&](absl::string_view wrong) {
      return absl::StrCat(Quote(sub_services), " of ", digits, " ", wrong,
                          ", so the call may find no route to its service");
    };
    if (!HasARoute(sub_services)) {
      Doubt(v1::UNREGISTERED_SUB_SERVICE, digits, [&]() -> Objection {
        return {problem("is neither registered with IANA nor country-specific"),
                AdviceOnUnregistered(sub_services)};
      });
    }
    const Mcc* mcc = FindMcc(network);
    if (const std::string wrong = WhatIsWrongWithUrn(sub_services, mcc); !wrong.empty()) {
      Doubt(v1::WRONG_COUNTRY_SPECIFIC_URN, digits, [&]() -> Objection {
        return {problem(wrong), "write such as " + OwnUrn(mcc, digits)};
      });
    }
  }

  // Whether the country's own findings already say what becomes of this number here.
  bool FollowsCountry(const std::string& digits) const {
    const bool falls_silent = network.is_snpn() && new_policy == nullptr;
    return RulesOf(old_policy).FieldOf(digits).empty() &&
           RulesOf(new_policy).FieldOf(digits).empty() && !falls_silent;
  }

  // For a number that the network has been sending.
  void CheckLiveNumber(const std::string& digits) const {
    if (FollowsCountry(digits)) return;
    const Service was = *ServiceOf(sent_before, digits);
    const std::optional<Service> now = ServiceOf(sent_after, digits);
    if (now && *now != was) {
      Doubt(v1::SERVICE_CHANGES, digits, [&]() -> Objection {
        return {absl::StrCat("calls to ", digits, " go to ", DescribeService(was),
                             " today, and would go to ", DescribeService(*now)),
                "keep its service unless the regulator has changed it"};
      });
    }
    if (nas::Find(sent_before.basic, digits) != nullptr &&
        nas::Find(sent_after.extended, digits) != nullptr) {
      Doubt(v1::LEAVES_BASIC_LIST, digits, [&]() -> Objection {
        return {digits +
                    " moves to the extended list, which circuit-switched calls and older handsets "
                    "do not use",
                "keep it in the basic list"};
      });
    }
    if (!now && !IsOutOfUse(network, digits)) DoubtWithdrawal(digits, was);
  }

  void DoubtWithdrawal(const std::string& digits, const Service& was) const {
    Doubt(v1::NUMBER_WITHDRAWN, digits, [&]() -> Objection {
      const Network owner = OwnServiceOf(old_policy, digits) ? network : network.country();
      std::string origin;
      if (!IsKnownNumber(network, digits)) {
        history({{owner, digits, true}},
                [&](auto&, const PastWrite& latest, const Rules& replaced) {
                  origin = (replaced == Rules() ? ". It came with " : ". It was last changed in ") +
                           Describe(latest);
                });
      }
      return {absl::StrCat("it stops sending the emergency number ", digits, " (",
                           DescribeService(was), "), so ",
                           IsUniversal(digits) ? "each handset would choose its service itself"
                                               : "handsets may dial it as an ordinary call",
                           origin),
              "keep it unless it is out of service"};
    });
  }
};

}  // namespace

void DoubtNetwork(const Network& network, const Country& before, const Country& after,
                  const History& history, FindingSink found) {
  const NetworkReview review{network, before, after, history, found};
  if (review.new_policy != nullptr) {
    if (review.old_policy == nullptr) review.CheckMcc();
    if (review.old_policy == nullptr && !network.is_country()) review.CheckMnc();
    const Rules& rules = review.new_policy->rules();
    for (const std::string& digits : DigitsOf(rules.numbers, rules.extended_numbers))
      review.CheckEntry(digits);
  }
  for (const std::string& digits : DigitsOf(review.sent_before.basic, review.sent_before.extended))
    review.CheckLiveNumber(digits);
}

}  // namespace enlist
