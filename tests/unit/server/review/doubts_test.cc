#include "tests/unit/server/review/doubts.h"

#include "common/base/status.h"
#include "enlist/v1/policy.pb.h"

namespace enlist {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;
using ::testing::StartsWith;
using ::testing::UnorderedElementsAre;

// These tests are not about the services of known numbers, and leave those out.
class Doubting : public DoubtsTest {
 protected:
  std::vector<std::string> Doubts(const Edits& edits) const {
    std::set<FindingCode> codes = AllDoubts().codes;
    codes.erase(v1::WRONG_SERVICE);
    codes.erase(v1::MISSING_SERVICE);
    return DoubtsTest::Doubts(edits, codes);
  }
};

TEST_F(Doubting, MccOfNoCountryIsDoubtedOnceWithTheLikelyOne) {
  EXPECT_THAT(Doubts({Put("229", {{{"144"}, {"117"}}}), Put("229-01", {})}),
              ElementsAre(Says("UNKNOWN_COUNTRY 229: MCC 229", "did you mean 228 (Switzerland)?")));
  EXPECT_THAT(Doubts({Put("229", {{{"144"}, {"5678"}}})}), SizeIs(2));
  EXPECT_THAT(Doubts({Put("901-70", {})}), ElementsAre(HasSubstr("write the country's MCC")));
  EXPECT_THAT(Doubts({Put("888-01", {}), Put("888-02", {})}), SizeIs(1));
  Store({Put("888-01", {})});
  EXPECT_THAT(Doubts({Put("888", {}), Put("888-01", {{{"112"}}})}), IsEmpty());
}

TEST_F(Doubting, TestAndPrivateNetworksChooseTheirOwnNumbers) {
  const Edits own = {Put("001-01", {{{"7"}}}), Put("999-123-00000000001", {{{"*55#"}, {"112"}}})};
  EXPECT_THAT(Doubts(own), IsEmpty());
  Store(own);
  EXPECT_THAT(Doubts({Delete("999-123-00000000001")}), SizeIs(2)) << "they are withdrawn";
}

TEST_F(Doubting, MncHasALengthThatItsCountryUses) {
  EXPECT_THAT(Doubts({Put("228-002", {})}),
              ElementsAre(AllOf(Says("UNUSUAL_MNC_LENGTH 228-002", "did you mean 228-02?"),
                                HasSubstr("Switzerland have 2 digits"))));
  EXPECT_THAT(Doubts({Put("311-48", {})}), ElementsAre(EndsWith("311-048 or 311-480?")));
  EXPECT_THAT(Doubts({Put("405-01", {}), Put("405-854", {}), Put("310-260", {})}), IsEmpty());
}

TEST_F(Doubting, MncThatDiffersOnlyInLengthIsDoubtedUnlessItReplacesTheOther) {
  EXPECT_THAT(Doubts({Put("405-25", {}), Put("405-025", {})}), SizeIs(1));
  Store({Put("405-025", {})});
  EXPECT_THAT(Doubts({Put("405-25", {})}),
              ElementsAre(HasSubstr("differs from 405-025 only in length")));
  EXPECT_THAT(Doubts({Put("405-25", {}), Delete("405-025")}), IsEmpty());
}

TEST_F(Doubting, UnknownNumberIsNamedForWhatItLooksLike) {
  const std::tuple<const char*, const char*, const char*> kCases[] = {
      {"228", "141", "of Switzerland, yet dialling it would make an emergency call; did you"},
      {"228", "414", "did you mean 144?"},
      {"228", "5678", "remove it unless the regulator lists it"},
      {"228", "9", "is a single digit"},
      {"228", "0445550123", "a subscriber's number"},
      {"228", "*130#", "a service code"},
      {"228", "117 118 144", "looks like 117, 118, 144 run together"},
      {"505", "0", "did you mean 000?"}};
  for (const auto& [country, digits, words] : kCases) {
    EXPECT_THAT(Doubts({Put(country, {{}, {{digits}}})}),
                ElementsAre(AllOf(StartsWith("UNKNOWN_NUMBER"), HasSubstr(words))));
  }
}

TEST_F(Doubting, HintIsNoNumberThatThePolicyHasAndNoneOfAnotherService) {
  const auto hints = [&](const char* end) { return ElementsAre(EndsWith(end)); };
  EXPECT_THAT(Doubts({Put("228", {{{"112"}, {"117"}, {"119"}}})}), hints("118?"));
  EXPECT_THAT(Doubts({Put("228", {{{"112"}, {"119", kPolice}}})}), hints("117?"));
  EXPECT_THAT(Doubts({Put("228", {{{"112"}, {"119", kFire}}})}), hints("118?"));
  EXPECT_THAT(Doubts({Put("228", {{{"112"}, {"118"}, {"119", kFire}}})}), hints("lists it"));
  EXPECT_THAT(Doubts({Put("228", {{{"119", kMarine}}})}), hints("lists it"));
  Store({Put("228", {{{"112"}, {"117"}, {"118"}}})});
  EXPECT_THAT(Doubts({Put("228-01", {{{"119"}}, {}, {"117"}})}).front(), EndsWith("lists it"));
  EXPECT_THAT(Doubts({Put("228-01", {{{"112"}, {"117"}}, {}, {"119"}})}), hints("118?"));
}

TEST_F(Doubting, AcceptedNumberDoesNotComeBackWhenItMovesOrIsInherited) {
  Store({Put("262", {{{"110"}, {"5678", kFire}}})});
  EXPECT_THAT(Doubts({Put("262", {{{"110"}}, {{"5678", "fire"}}}), Put("262-01", {}),
                      Put("262-02", {{{"5678", kFire}}, {{"112"}}})}),
              ElementsAre(StartsWith("LEAVES_BASIC_LIST 262:")));
}

TEST_F(Doubting, UniversalNumberIsNotBoundToANarrowServiceAlone) {
  EXPECT_THAT(
      Doubts({Put("302", {{{"911", kMarine}}, {{"112", "gas"}}})}),
      ElementsAre(StartsWith("NARROW_SERVICE 302: every call to 911 would go to sos.marine"),
                  HasSubstr("112 would go to sos.gas")));
  EXPECT_THAT(Doubts({Put("302", {{{"911", kMarine | kPolice}}, {{"112", "fire"}}})}), IsEmpty());
  EXPECT_THAT(Doubts({Put("302", {{}, {{"112", "police.municipal"}}})}),
              Not(::testing::Contains(StartsWith("NARROW_SERVICE"))));
}

TEST_F(Doubting, ChangeOfServiceIsSaidOfThePolicyThatMakesIt) {
  Store({Put("262", {{{"110", kPolice}}}), Put("262-01", {})});
  EXPECT_THAT(Doubts({Put("262", {{{"110", kFire}}})}),
              ElementsAre(StartsWith("SERVICE_CHANGES 262: calls to 110 go to sos.police today, "
                                     "and would go to sos.fire")));
  const Edits own = {Put("262-02", {{{"110"}}})};
  EXPECT_THAT(Doubts(own), ElementsAre(HasSubstr("would go to plain sos")));
  Store(own);
  EXPECT_THAT(Doubts({Delete("262-02")}), ElementsAre(StartsWith("SERVICE_CHANGES 262-02")));
}

TEST_F(Doubting, CountrySpecificUrnHasItsFormAndItsCountry) {
  const auto doubts = [&](const std::string& tail) {
    return Doubts({Put("234", {{}, {{"999", "country-specific" + tail}}})});
  };
  EXPECT_THAT(doubts(".gb.999"), IsEmpty());
  EXPECT_THAT(doubts(".je.999"), IsEmpty());
  EXPECT_THAT(doubts(".uk.999"), ElementsAre(AllOf(HasSubstr("another country than United Kingdom"),
                                                   EndsWith("\"country-specific.gb.999\""))));
  for (const std::string& tail : std::vector<std::string>{
           "", ".gb", ".999", ".gbr.999", ".44.999", ".gb.9.9", ".gb." + std::string(64, 'a')}) {
    EXPECT_THAT(doubts(tail), ElementsAre(HasSubstr("lacks the form"))) << tail;
  }
}

TEST_F(Doubting, LossOfAKnownNumberIsDoubtedHoweverItComes) {
  Store({Put("228", {{{"117"}, {"144"}}}), Put("228-01", {}), Put("228-01-00000000001", {})});
  EXPECT_THAT(
      Doubts({Put("228", {{{"117"}}})}),
      ElementsAre(StartsWith("NUMBER_WITHDRAWN 228: it stops sending the emergency number 144")));
  EXPECT_THAT(Doubts({Put("228-02", {.excluded_numbers = {"144"}})}),
              ElementsAre(StartsWith("NUMBER_WITHDRAWN 228-02")));
  EXPECT_THAT(Doubts({Delete("228-01-00000000001")}), SizeIs(2));
  EXPECT_THAT(Doubts({Delete("228-01")}), IsEmpty());
}

TEST_F(Doubting, ManyDeletesAreFiveOrHalfOfTheStore) {
  const auto first = [](int count, bool deletes) {
    Edits edits;
    for (int mnc = 10; mnc < 10 + count; ++mnc) {
      const std::string network = absl::StrCat("262-", mnc);
      edits.insert(deletes ? Delete(network) : Put(network, {}));
    }
    return edits;
  };
  Store(first(4, false));
  EXPECT_THAT(Doubts(first(2, true)), ElementsAre(HasSubstr("2 of 4 policies (262-10, 262-11)")));
  Store(first(20, false));
  EXPECT_THAT(Doubts(first(4, true)), IsEmpty());
  EXPECT_THAT(Doubts(first(5, true)), ElementsAre(StartsWith("MANY_POLICIES_DELETED")));
}

TEST_F(Doubting, ExclusionOfNothingIsDoubtedOnce) {
  Store({Put("228", {{{"117"}, {"5678"}}}), Put("228-02", {.excluded_numbers = {"5678"}})});
  const Edits typo = {Put("228-01", {.excluded_numbers = {"171"}})};
  EXPECT_THAT(Doubts(typo), ElementsAre(Says("EXCLUDES_NOTHING 228-01", "did you mean 117?")));
  Store(typo);
  EXPECT_THAT(
      Doubts({Put("228", {{{"117"}}})}),
      ElementsAre(StartsWith("NUMBER_WITHDRAWN 228:"), StartsWith("EXCLUDES_NOTHING 228-02")));
}

TEST_F(Doubting, RefusalNamesEachIdThatIsNotAcceptedAndNothingBroader) {
  const Edits edits = {Put("228", {Many<nas::BasicEntry>(5, 4, '7'), {{"145", "poisen"}}})};
  const absl::StatusOr<Plan> refused = Propose({edits});
  EXPECT_EQ(refused.status().code(), absl::StatusCode::kFailedPrecondition);
  EXPECT_THAT(
      std::string(refused.status().message()),
      AllOf(HasSubstr(R"("UNKNOWN_NUMBER/228/7004", "UNREGISTERED_SUB_SERVICE/228/145/poisen"])"),
            Not(HasSubstr("accept_findings"))));
  EXPECT_EQ(Violations::Of(refused.status()).listed().at(1).type, "UNREGISTERED_SUB_SERVICE");
  Accepted accepted{.codes = {v1::UNKNOWN_NUMBER}};
  EXPECT_THAT(Propose({edits}, accepted),
              IsRefusedWith(R"("accept": ["UNREGISTERED_SUB_SERVICE/)"));
  accepted.codes.insert(v1::UNREGISTERED_SUB_SERVICE);
  EXPECT_THAT(Propose({edits}, accepted).value().findings.AcceptedDoubts(), SizeIs(6));
}

TEST_F(Doubting, RecordKeepsEveryAcceptedCodeAndCountsPastAHundred) {
  Edits edits = {Put("888", {})};
  for (int mnc = 10; mnc < 21; ++mnc) {
    edits.insert(Put(absl::StrCat("228-", mnc), {Many<nas::BasicEntry>(10, 4, '7')}));
  }
  std::map<FindingCode, std::string> last;
  for (const AcceptedDoubt& doubt : Try(edits).value().findings.AcceptedDoubts())
    last[doubt.code] = doubt.message;
  EXPECT_THAT(last, UnorderedElementsAre(::testing::Pair(v1::UNKNOWN_NUMBER, "and 10 more"),
                                         ::testing::Pair(v1::UNKNOWN_COUNTRY, StartsWith("888"))));
}

}  // namespace
}  // namespace enlist
