// The doubts that rest on what is known of numbers and their services.

#include "tests/unit/server/review/doubts.h"

namespace enlist {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::StartsWith;

class Services : public DoubtsTest {
 protected:
  // The ids of the doubts that rest on services or lists, and of PLMN_KEEPS_NUMBER.
  std::vector<std::string> Ids(const Edits& edits) const {
    std::vector<std::string> ids;
    for (const Finding& finding : FindingsOf({edits})) {
      EXPECT_EQ(FindingId::Parse(finding.id.ToString()).value(), finding.id);
      if (finding.id.code >= v1::WRONG_SERVICE) ids.push_back(finding.id.ToString());
    }
    return ids;
  }
};

TEST_F(Services, KnownNumberWithAnotherServiceIsDoubted) {
  const Edits fire = {Put("232", {{{"133", kFire}, {"144", kAmbulance}}})};
  EXPECT_THAT(Doubts(fire),
              ElementsAre("WRONG_SERVICE 232: 133 is the number of sos.police, but calls to it "
                          "would go to sos.fire; give it police"));
  EXPECT_THAT(Ids({Put("232", {{{"133", kPolice | kFire}}})}),
              ElementsAre("WRONG_SERVICE/232/133/police+fire"));
  EXPECT_THAT(Ids({Put("232-01", {{}, {{"133", "fire.city"}, {"122", "gas"}}})}),
              ElementsAre("WRONG_SERVICE/232-01/133/fire.city", "WRONG_SERVICE/232-01/122/gas"));
  EXPECT_THAT(Ids({Put("602", {{{"122", kPolice}, {"123", kFire}, {"180", kAmbulance}}})}),
              ElementsAre("WRONG_SERVICE/602/123/fire", "WRONG_SERVICE/602/180/ambulance"));
  EXPECT_THAT(Ids({Put("234", {{{"999", kMarine}}})}), ElementsAre("WRONG_SERVICE/234/999/marine"));
  EXPECT_THAT(Ids({Put("262", {{{"112", kPolice}}})}), ElementsAre("WRONG_SERVICE/262/112/police"));
  EXPECT_THAT(Ids({Put("262", {{{"112", kPolice | kAmbulance | kFire}}})}), IsEmpty());
  EXPECT_THAT(Ids({Put("505", {{{"106", kPolice}}})}), ElementsAre("WRONG_SERVICE/505/106/police"));
}

TEST_F(Services, FixCanBeFollowed) {
  EXPECT_THAT(Doubts({Put("228", {{{"145", kPolice}}})}),
              ElementsAre(Says("WRONG_SERVICE 228: 145", "give it poison, in the extended list")));
  // 112 is as near as each of these.
  EXPECT_THAT(Doubts({Put("228", {{{"119", kFire}, {"114", kAmbulance}}})}),
              ElementsAre(Says("UNKNOWN_NUMBER 228: 119", "did you mean 118?"),
                          Says("UNKNOWN_NUMBER 228: 114", "did you mean 144?")));
}

TEST_F(Services, CountrySpecificUrnNamesItsOwnNumberOrOneOfTheSameService) {
  const auto with = [&](const char* network, const char* digits, const std::string& tail) {
    return Ids({Put(network, {{}, {{digits, "country-specific." + tail}}})});
  };
  EXPECT_THAT(with("208", "119", "fr.119"), IsEmpty());
  EXPECT_THAT(with("208", "119", "fr.children"), IsEmpty());
  EXPECT_THAT(with("440", "184110", "jp.110"), IsEmpty());
  EXPECT_THAT(with("208", "119", "fr.115"), ElementsAre(StartsWith("WRONG_SERVICE/208/119/")));
  EXPECT_THAT(with("440", "184110", "jp.119"), ElementsAre(StartsWith("WRONG_SERVICE")));
}

TEST_F(Services, OneServicesNumberDoesNotGoOutAsPlainSos) {
  EXPECT_THAT(Ids({Put("724", {{{"190"}, {"192"}}, {{"193"}}})}),
              ElementsAre("MISSING_SERVICE/724/190/sos", "MISSING_SERVICE/724/192/sos",
                          "MISSING_SERVICE/724/193/sos"));
  EXPECT_THAT(Ids({Put("262-07", {{{"110"}, {"112"}}})}),
              ElementsAre("MISSING_SERVICE/262-07/110/sos"));
  EXPECT_THAT(Doubts({Put("505", {{{"000"}, {"106"}}})}),
              ElementsAre(Says("MISSING_SERVICE 505: 106 is for text only",
                               "give it the sub-service \"country-specific.au.106\"")));
}

TEST_F(Services, ServiceWithoutACategoryIsMissingOnlyInTheExtendedList) {
  EXPECT_THAT(Ids({Put("219", {{{"1987"}}})}), IsEmpty());
  EXPECT_THAT(Ids({Put("219", {{}, {{"1987"}}})}), ElementsAre("MISSING_SERVICE/219/1987/sos"));
}

TEST_F(Services, RetiredNumberIsDoubtedWhenItComesAndNotWhenItGoes) {
  const Edits with = {Put("246", {{{"112"}, {"02", kPolice}}})};
  EXPECT_THAT(Doubts(with), ElementsAre(StartsWith("UNKNOWN_NUMBER 246: 02 is retired")));
  Store(with);
  EXPECT_THAT(Doubts({Put("246", {{{"112"}}})}), IsEmpty());
}

TEST_F(Services, ExcludedFireNumberIsNotTakenForThePolices) {
  Store({Put("228", {{{"117", kPolice}}})});
  EXPECT_THAT(Doubts({Put("228-01", {.excluded_numbers = {"118"}})}),
              ElementsAre(Says("EXCLUDES_NOTHING 228-01", "remove it from excluded_numbers")));
}

TEST_F(Services, RealPlansDrawNoDoubt) {
  EXPECT_THAT(
      Doubts({Put("234", {{{"999"}, {"112", kPolice | kAmbulance | kFire | kMarine}}}),
              Put("311-580", {{{"911"}, {"*911"}, {"#911"}}}),
              Put("420", {{{"999", kPolice}, {"997", kAmbulance}, {"998", kFire}}}),
              Put("440-51", {{{"184110", kPolice}, {"186118", kMarine}, {"186119", kFire}}})}),
      IsEmpty());
}

TEST_F(Services, AcceptedServiceDoesNotComeBack) {
  Store({Put("232", {{{"133", kFire}, {"144"}}})});
  EXPECT_THAT(Ids({Put("232", {{{"144"}, {"133", kFire}, {"112"}}}), Put("232-01", {})}),
              IsEmpty());
}

TEST_F(Services, EveryWithdrawalIsDoubtedUnlessTheNumberIsOutOfUse) {
  Store({Put("208", {{{"17", kPolice}, {"5678"}}, {{"119"}}}), Put("208-01", {}),
         Put("246", {{{"112"}, {"02", kPolice}}}), Put("999-01", {{{"112"}, {"7"}}})});
  EXPECT_THAT(
      Doubts(
          {Put("208", {{{"17", kPolice}}}), Put("246", {{{"112"}}}), Put("999-01", {{{"112"}}})}),
      ElementsAre(StartsWith("NUMBER_WITHDRAWN 208: it stops sending the emergency number 5678"),
                  StartsWith("NUMBER_WITHDRAWN 208: it stops sending the emergency number 119"),
                  StartsWith("NUMBER_WITHDRAWN 999-01")));
}

TEST_F(Services, MoveToTheExtendedListIsSaidOfThePolicyThatMakesIt) {
  Store({Put("232", {{{"133", kPolice}, {"112"}}, {{"128", "gas"}, {"144", "ambulance"}}}),
         Put("232-01", {}), Put("232-01-00000000001", {})});
  const Rules moved = {{{"112"}, {"144", kAmbulance}}, {{"128", "gas"}, {"133", "police"}}};
  EXPECT_THAT(Ids({Put("232", moved)}), ElementsAre("LEAVES_BASIC_LIST/232/133"));
  EXPECT_THAT(Ids({Put("232-03", {{}, {{"133", "police"}}})}),
              ElementsAre("LEAVES_BASIC_LIST/232-03/133"));
}

TEST_F(Services, PlmnThatListsANumberItselfIsNamedWhenItsCountryDropsOrChangesIt) {
  const Rules own = {{{"112"}, {"113", kPolice}}};
  Store({Put("222", own), Put("222-01", own), Put("222-10", {})});
  const Edits withdrawn = {Put("222", {{{"112"}}})};
  EXPECT_THAT(Ids(withdrawn), ElementsAre("PLMN_KEEPS_NUMBER/222-01/113"));
  EXPECT_THAT(Propose({withdrawn}, Accepting({"NUMBER_WITHDRAWN/222/113"})), IsOk());
  EXPECT_THAT(Ids({Put("222", {{{"112", kPolice}, {"113", kPolice}}})}),
              ElementsAre("PLMN_KEEPS_NUMBER/222-01/112"));
  EXPECT_THAT(Ids({Put("222", {{{"112"}}}), Put("222-01", {})}), IsEmpty());
}

}  // namespace
}  // namespace enlist
