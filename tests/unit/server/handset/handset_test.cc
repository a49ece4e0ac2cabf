// One test for each rule of TS 24.501 5.3.12 and 5.3.12A, TS 24.229 2.2.6.1A and TS 24.302 annex I.

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "server/handset/dial.h"
#include "tests/unit/helpers.h"

namespace enlist::handset {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using enum SeveralCategories;

constexpr char kSnpn[] = "262-01-00000000001";
const nas::Lists kBoth{{{"110", kPolice}}, {{"180", "gas"}}};
const nas::Lists kBothPlmnOnly{kBoth.basic, kBoth.extended, true};
const nas::Lists kOthers{{{"1"}}, {{"2"}}};
const nas::Lists kWlanPermitted{.non_3gpp_permitted = true};

class HandsetTest : public ::testing::Test {
 protected:
  Decisions Cell(const char* network, const nas::Lists& lists = {}) {
    return handset_.Register(Net(network), Access::k3gpp, nas::Encode(lists).value()).value();
  }
  Decisions Wifi(const char* network, const char* country, const nas::Lists& lists = {}) {
    const auto ue_country = country != nullptr ? std::optional(Net(country)) : std::nullopt;
    return handset_.Register(Net(network), Access::kNon3gpp, nas::Encode(lists).value(), ue_country)
        .value();
  }
  Decisions Anqp(const std::string& rest, bool trusted = true) {
    return handset_.ReceiveAnqp({Unit(rest)}, trusted);
  }
  static nas::AnqpUrn Unit(const std::string& rest) {
    return nas::DecodeAnqp("urn:3gpp:sos-anqp:" + rest).value();
  }

  // "basic digits / extended digits".
  std::string Stored() const {
    const auto digits = [](const auto& list) {
      const auto append = [](std::string* out, const auto& entry) { *out += entry.digits; };
      return list ? absl::StrJoin(list->entries, ",", append) : "-";
    };
    return digits(handset_.basic()) + " / " + digits(handset_.extended());
  }
  Call CallTo(const char* digits, bool circuit_switched = false) const {
    return Dial(handset_, subscription_, digits, circuit_switched);
  }
  // The URNs of a call, without "urn:service:".
  std::string Reaches(const char* digits, bool circuit_switched = false) const {
    return absl::StrJoin(CallTo(digits, circuit_switched).urns, " or ",
                         [](std::string* out, const std::string& urn) { *out += urn.substr(12); });
  }

  Handset handset_;
  Subscription subscription_;
};
using Over3gpp = HandsetTest;
using OverNon3gpp = HandsetTest;
using Dialling = HandsetTest;
using Wlan = HandsetTest;

TEST_F(Over3gpp, HoldsTenBasicAndTwentyExtendedEntries) {
  Cell("262-01", {Many<nas::BasicEntry>(10), Many<nas::ExtendedEntry>(20, 3, '2')});
  EXPECT_EQ(handset_.Valid().basic.size(), 10);
  EXPECT_EQ(handset_.Valid().extended.size(), 20);
}

TEST_F(Over3gpp, ReceivedIeReplacesItsListOnly) {
  Cell("262-01", kBoth);
  EXPECT_THAT(Cell("262-01", {{{"1"}}}), Contains(HasSubstr("(TS 24.501 5.3.12)")));
  EXPECT_EQ(Stored(), "1 / 180");
  Cell("262-01", {{}, {{"2"}}});
  EXPECT_EQ(Stored(), "1 / 2");
}

TEST_F(Over3gpp, AbsentListsStayInTheSameNetwork) {
  Cell("262-01", kBothPlmnOnly);
  Cell("262-01");
  EXPECT_EQ(Stored(), "110 / 180");
}

TEST_F(Over3gpp, AbsentListsGoInAnotherCountry) {
  Cell("262-01", kBoth);
  Cell("208-01");
  EXPECT_EQ(Stored(), "- / -");
}

TEST_F(Over3gpp, BasicAndCountryWideListsFollowToTheCountrysOtherPlmns) {
  Cell("310-410", kBoth);
  Cell("311-480");
  EXPECT_EQ(Reaches("110"), "sos.police");
  EXPECT_EQ(Reaches("180"), "sos.gas");
}

TEST_F(Over3gpp, PlmnOnlyListGoesInAnotherNetwork) {
  Cell("262-01", kBothPlmnOnly);
  Cell("262-001");
  EXPECT_EQ(Stored(), "110 / -");
}

TEST_F(Over3gpp, SnpnsListIsValidOnlyThere) {
  Cell(kSnpn, {{}, kBoth.extended});
  EXPECT_EQ(Reaches("180"), "sos.gas");
  Cell("262-01");
  EXPECT_EQ(Reaches("180"), "");
}

TEST_F(Over3gpp, PlmnsListsAreNotValidInAnSnpn) {
  Cell("262-01", kBoth);
  Cell(kSnpn);
  EXPECT_EQ(Reaches("110") + Reaches("180"), "");
  Cell("262-01");
  EXPECT_EQ(Reaches("110"), "sos.police");
}

TEST_F(Over3gpp, VisitToAnSnpnDeletesNothingWhateverItsMcc) {
  Cell("262-01", kBothPlmnOnly);
  Cell("999-42-00000000001");
  EXPECT_EQ(Stored(), "110 / 180");
  Cell("999-42-00000000001", {{}, kOthers.extended});
  Cell("262-01");
  EXPECT_EQ(Stored(), "110 / -");
  EXPECT_EQ(Reaches("110"), "sos.police");
}

TEST_F(Over3gpp, SwitchOffDeletesBothLists) {
  Cell("262-01", kBoth);
  handset_.SwitchOff();
  EXPECT_EQ(Stored(), "- / -");
}

TEST_F(Over3gpp, UsimRemovalDeletesBothLists) {
  Cell("262-01", kBoth);
  handset_.RemoveUsim();
  EXPECT_EQ(Stored(), "- / -");
}

TEST_F(Over3gpp, EmptyIeCountsAsAbsentSoANetworkCannotClearAList) {
  Cell("262-01", kBoth);
  ASSERT_THAT(handset_.Register(Net("262-01"), Access::k3gpp, {Octets("3400"), Octets("7a000100")}),
              IsOk());
  EXPECT_EQ(Stored(), "110 / 180");
}

TEST_F(Over3gpp, TwoCorrectRepliesCanLeaveANumberInBothLists) {
  Cell("262-01", kBoth);
  Cell("262-01", {{{"180"}}});
  EXPECT_THAT(handset_.Valid().InBothLists(), ElementsAre("180"));
}

TEST_F(OverNon3gpp, PresenceAndAbsenceAreIgnoredAsARule) {
  Cell("262-01", kBothPlmnOnly);
  Wifi("262-02", "262", kOthers);
  Wifi("208-01", "262");
  EXPECT_EQ(Stored(), "110 / 180");
}

TEST_F(OverNon3gpp, ListsOfItsCountryAreStoredIfItHasNotBeenOn3gppThere) {
  Wifi("311-480", "310", kBoth);
  EXPECT_EQ(Stored(), "110 / 180");
  EXPECT_EQ(Reaches("180"), "sos.gas");
}

TEST_F(OverNon3gpp, ListsAreNotStoredIfItDoesNotKnowItsCountry) {
  Wifi("262-01", nullptr, kBoth);
  EXPECT_EQ(Stored(), "- / -");
}

TEST_F(OverNon3gpp, ListsAreNotStoredIfItHasBeenOn3gppThereSinceSwitchOn) {
  Cell("262-01");
  handset_.Leave3gpp();
  Wifi("262-01", "262", kBoth);
  EXPECT_EQ(Stored(), "- / -");
  handset_.SwitchOff();
  Wifi("262-01", "262", kBoth);
  EXPECT_EQ(Stored(), "110 / 180");
}

TEST_F(OverNon3gpp, ListThatAlsoCameOverNon3gppIsReplaced) {
  Wifi("262-01", "262", kBoth);
  Cell("262-01", {{{"112"}}});
  Wifi("262-01", "262", kOthers);
  EXPECT_EQ(Stored(), "112 / 2");
}

TEST_F(OverNon3gpp, PlmnOnlyListIsReplacedByAnotherPlmnsOff3gpp) {
  Cell("262-01", kBothPlmnOnly);
  handset_.Leave3gpp();
  Wifi("262-01", "262", kOthers);
  EXPECT_EQ(Stored(), "110 / 180");
  Wifi("262-02", "262", kOthers);
  EXPECT_EQ(Stored(), "110 / 2");
}

TEST_F(OverNon3gpp, CountryWideListIsNeitherReplacedNorDiscardedByAnotherPlmn) {
  Cell("262-01", kBoth);
  handset_.Leave3gpp();
  Wifi("262-02", "262", kOthers);
  Wifi("262-02", "262");
  EXPECT_EQ(Stored(), "110 / 180");
}

TEST_F(OverNon3gpp, AbsentExtendedListGoesOnceRegisteredInAnotherCountry) {
  Cell("262-01", kBoth);
  handset_.Leave3gpp();
  Wifi("262-01", "208");
  EXPECT_EQ(Stored(), "110 / 180");
  Wifi("208-01", "208");
  EXPECT_EQ(Stored(), "110 / -");
}

TEST_F(OverNon3gpp, AbsentPlmnOnlyListGoesInAnotherPlmn) {
  Cell("262-01", kBothPlmnOnly);
  handset_.Leave3gpp();
  Wifi("262-02", "262");
  EXPECT_EQ(Stored(), "110 / -");
}

TEST_F(OverNon3gpp, ListsFromAnotherCountryThanItIsInAreDiscarded) {
  Wifi("208-01", "208", kBoth);
  EXPECT_THAT(Wifi("262-01", "208", kOthers), ::testing::Each(HasSubstr("change request")));
  EXPECT_EQ(Stored(), "110 / 180");
}

TEST_F(OverNon3gpp, ChangeRequestIsNamedOnlyWhereThePublishedTextDiffers) {
  Cell("208-01", kBoth);
  EXPECT_THAT(Wifi("262-01", "208", kOthers), Not(Contains(HasSubstr("change request"))));
}

TEST_F(Dialling, OnlyInsertingItBringsTheUsimBack) {
  subscription_.usim_numbers = {{"144", kAmbulance}};
  handset_.RemoveUsim();
  Cell("262-01");
  handset_.SwitchOff();
  EXPECT_EQ(Reaches("999") + "," + Reaches("144"), "sos,");
  handset_.InsertUsim();
  EXPECT_EQ(Reaches("999") + "," + Reaches("144"), ",sos.ambulance");
}

TEST_F(Dialling, NumberWithAPlusIsAnOrdinaryCall) {
  EXPECT_EQ(Reaches("+112") + Reaches("+112", true), "");
}

TEST_F(Dialling, MatchesTheWholeNumberAndNeverAPrefix) {
  Cell("262-01", kBoth);
  EXPECT_EQ(Reaches("1101") + Reaches("11") + Reaches("0110") + Reaches("1121"), "");
}

TEST_F(Dialling, Always112And911AndSixMoreWithoutASim) {
  EXPECT_EQ(Reaches("112") + " " + Reaches("911"), "sos sos");
  for (const char* digits : {"000", "08", "110", "999", "118", "119"}) {
    handset_ = {};
    EXPECT_EQ(Reaches(digits), "");
    handset_.RemoveUsim();
    EXPECT_EQ(Reaches(digits), "sos");
  }
}

TEST_F(Dialling, ExtendedEntryGivesSosAndItsSubServices) {
  Cell("262-01", {{}, {{"1"}, {"112", "police.municipal"}}});
  EXPECT_EQ(Reaches("1"), "sos");
  EXPECT_EQ(Reaches("112"), "sos.police.municipal");
}

TEST_F(Dialling, OneCategoryGivesItsServiceAndNoneGivesSos) {
  Cell("262-01", {{{"0"}, {"1", 0x01}, {"2", 0x02}, {"3", 0x04}, {"4", 0x08}, {"5", 0x10}}});
  EXPECT_THAT(
      (std::vector{Reaches("0"), Reaches("1"), Reaches("2"), Reaches("3"), Reaches("4"),
                   Reaches("5")}),
      ElementsAre("sos", "sos.police", "sos.ambulance", "sos.fire", "sos.marine", "sos.mountain"));
}

TEST_F(Dialling, SeveralCategoriesFollowTheOperatorsPolicy) {
  Cell("440-10", {{{"119", kAmbulance | kFire}}});
  EXPECT_EQ(Reaches("119"), "sos.ambulance or sos.fire or sos");
  subscription_.several_categories = kAnyOne;
  EXPECT_EQ(Reaches("119"), "sos.ambulance or sos.fire");
  subscription_.several_categories = kPlainSos;
  EXPECT_EQ(Reaches("119"), "sos");
}

TEST_F(Dialling, PlainSosByPolicyIsSaidToComeFromAChangeRequest) {
  Cell("440-10", {{{"119", kAmbulance | kFire}}});
  for (const SeveralCategories policy : {kUnknown, kPlainSos, kAnyOne}) {
    subscription_.several_categories = policy;
    EXPECT_EQ(absl::StrContains(CallTo("119").decisions.at(0), "change request"),
              policy != kAnyOne);
  }
}

TEST_F(Dialling, HandsetRoamsInAnyPlmnButItsHome) {
  subscription_ = {Net("440-10"), {{"119", kAmbulance | kFire}}, kAnyOne};
  Cell("440-10");
  EXPECT_EQ(Reaches("119"), "sos.ambulance or sos.fire");
  Cell("440-20");
  EXPECT_EQ(Reaches("119"), "sos");
  EXPECT_THAT(CallTo("119").decisions, Not(Contains(HasSubstr("change request"))));
}

TEST_F(Dialling, SeveralCategoriesOnTheUsimFollowThePolicyAtHomeAndGiveSosWhenRoaming) {
  subscription_ = {Net("440"), {{"119", kAmbulance | kFire}, {"118", kPolice}}, kAnyOne};
  Cell("441-10");
  EXPECT_EQ(Reaches("119"), "sos.ambulance or sos.fire");
  Cell("262-01");
  EXPECT_EQ(Reaches("119"), "sos");
  EXPECT_EQ(Reaches("118"), "sos.police");
}

TEST_F(Dialling, DisagreementOfUsimAndNetworkIsLeftOpen) {
  subscription_.usim_numbers = {{"110", kFire}};
  Cell("262-01", kBoth);
  EXPECT_EQ(Reaches("110"), "sos.police or sos.fire");
  EXPECT_THAT(Dial(handset_, subscription_, "110").decisions,
              Contains(HasSubstr("left to the handset")));
}

TEST_F(Dialling, ExtendedListWinsOverTheBasicList) {
  Cell("262-01", kBoth);
  Cell("262-01", {{{"180", kFire}}});
  EXPECT_EQ(Reaches("180"), "sos.gas");
  EXPECT_FALSE(CallTo("180").open);
  EXPECT_EQ(Reaches("180", true), "sos.fire");
}

TEST_F(Dialling, EitherListMayWinForANumberOnTheUsimOrBuiltIn) {
  const auto in_both_lists = [&](const char* digits) {
    Cell("262-01", {{}, {{digits, "gas"}}});
    Cell("262-01", {{{digits, kFire}}});
    return Reaches(digits);
  };
  subscription_.usim_numbers = {{"180", kFire}};
  EXPECT_EQ(in_both_lists("180"), "sos.fire or sos.gas");
  EXPECT_EQ(in_both_lists("112"), "sos.fire or sos.gas");
  EXPECT_TRUE(CallTo("112").open);
  EXPECT_EQ(in_both_lists("110"), "sos.gas");
  handset_.RemoveUsim();
  EXPECT_EQ(in_both_lists("110"), "sos.fire or sos.gas");
  EXPECT_EQ(in_both_lists("180"), "sos.gas");
}

TEST_F(Dialling, CircuitSwitchedCallCarriesAllCategoriesAndIsNotOpen) {
  subscription_ = {Net("262-01"), {{"144", kPolice | kFire}}, kPlainSos};
  Cell("440-10", {{{"119", kAmbulance | kFire}, {"115"}}});
  for (const auto& [digits, categories] :
       {std::pair("119", kAmbulance | kFire), {"144", kPolice | kFire}, {"115", 0}, {"112", 0}}) {
    const Call call = CallTo(digits, true);
    EXPECT_EQ(call.categories, categories) << digits;
    EXPECT_FALSE(call.open || call.urns.empty()) << digits;
  }
  EXPECT_EQ(Reaches("119", true), "sos.ambulance or sos.fire");
}

TEST_F(Dialling, CircuitSwitchedCallsUseTheBasicListOnly) {
  Cell("262-01", kBoth);
  EXPECT_EQ(Reaches("110", true), "sos.police");
  EXPECT_EQ(Reaches("180", true), "");
}

TEST_F(Wlan, NumbersCountOnlyWithD1) {
  for (const nas::Lists& refusal : {nas::Lists{}, nas::Lists{.non_3gpp_permitted = false}}) {
    Cell("262-01", refusal);
    Anqp("mcc262:115:sos.fire");
    Cell("262-01", kWlanPermitted);
    EXPECT_THAT(handset_.wlan(), IsEmpty());
  }
  Anqp("mcc262:115:sos.fire");
  EXPECT_EQ(Reaches("115"), "sos.fire");
  Cell("262-01");  // An absent IE means D0.
  EXPECT_EQ(Reaches("115"), "");
}

TEST_F(Wlan, CallOnWlanAloneIsOpenEvenWithD1OverThatAccess) {
  Anqp("mcc262:115:sos.fire:112:sos.police:911:sos");
  EXPECT_TRUE(CallTo("115").open);
  Wifi("262-01", "262", kWlanPermitted);
  EXPECT_EQ(Reaches("115"), "sos.fire");
  EXPECT_TRUE(CallTo("115").open && CallTo("115").may_be_ordinary);
  EXPECT_EQ(Reaches("112"), "sos.police or sos");
  EXPECT_FALSE(CallTo("112").may_be_ordinary || CallTo("911").open);
  Cell("262-01");
  EXPECT_EQ(Reaches("115"), "");
}

TEST_F(Wlan, PermissionOutlastsThe3gppRegistration) {
  Cell("262-01", kWlanPermitted);
  handset_.Leave3gpp();
  Anqp("mcc262:115:sos.fire");
  EXPECT_EQ(Reaches("115"), "sos.fire");
  EXPECT_FALSE(CallTo("115").open);
}

TEST_F(Wlan, LabelsOtherThanTheFiveCategoriesSetNoBit) {
  Cell("262-01", kWlanPermitted);
  Anqp("mcc262:115:sos.gas:116:sos.gas:sos.marine");
  EXPECT_EQ(Reaches("115"), "sos");
  EXPECT_EQ(Reaches("116"), "sos.marine");
}

TEST_F(Wlan, NumbersAreValidInTheirCountryOnly) {
  Cell("311-480", kWlanPermitted);
  Anqp("mcc262:115:sos");
  Anqp("mcc310:116:sos");
  EXPECT_EQ(Reaches("115") + "," + Reaches("116"), ",sos");
  Cell("262-01", kWlanPermitted);
  EXPECT_EQ(Reaches("116"), "");
}

TEST_F(Wlan, NumbersNeedAuthenticationOnATrustedWlan) {
  Cell("262-01", kWlanPermitted);
  Anqp("mcc262:115:sos", false);
  EXPECT_EQ(Reaches("115"), "");
}

TEST_F(Wlan, DeliveryReplacesTheLastAndOneWithNoNumberClears) {
  Cell("262-01", kWlanPermitted);
  Anqp("115");
  Anqp("mcc262:116:sos");
  EXPECT_EQ(Reaches("115") + "," + Reaches("116"), ",sos");
  Anqp("mcc208");
  EXPECT_EQ(Reaches("116"), "sos");
  EXPECT_THAT(Anqp("mcc262"), ElementsAre(HasSubstr("cleared")));
  EXPECT_THAT(handset_.wlan(), IsEmpty());
}

TEST_F(Wlan, HowUnitsCombineIsLeftOpen) {
  Cell("262-01", kWlanPermitted);
  EXPECT_THAT(handset_.ReceiveAnqp({Unit("115"), Unit("116")}, true),
              Contains(HasSubstr("unconfirmed")));
  EXPECT_EQ(handset_.wlan().size(), 2);
}

}  // namespace
}  // namespace enlist::handset
