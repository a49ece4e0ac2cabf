#include "tests/unit/helpers.h"

namespace enlist {
namespace {

using ::testing::ElementsAre;

class Placeholders : public ::testing::Test {
 protected:
  void Change(const Edits& edits) { ASSERT_THAT(store_.Write(edits), IsOk()); }

  // Such as "112 | 180", for the basic and the extended list.
  std::string Sent(absl::string_view name) const {
    const nas::Lists lists = store_.now().CountryOf(Net(name)).SentBy(Net(name));
    std::string text;
    for (const auto& entry : lists.basic) text += entry.digits + " ";
    text += "|";
    for (const auto& entry : lists.extended) text += " " + entry.digits;
    return text;
  }

  std::vector<std::string> IdsOfADrop(absl::string_view country) const {
    std::vector<std::string> ids;
    for (const Finding& finding : store_.FindingsOf({.drop_placeholders = {Net(country)}})) {
      if (finding.refuses) ids.push_back(finding.id.ToString());
    }
    return ids;
  }

  MemoryStore store_;
};

TEST_F(Placeholders, ReplaceTheListsOfADeletedPolicyInTheWholeCountry) {
  Change({Put("228", {{{"1627", kPolice}}, {{"145"}}}), Put("262", {{{"110"}}})});
  EXPECT_THAT(
      Described(store_.Write({Delete("228")})->ChangesOf(Net("228")).in_answer),
      ElementsAre("basic list: remove 1627 (POLICE)", "extended list: remove 145 (sos)",
                  "basic list: add the placeholder 112", "extended list: add the placeholder 911"));
  EXPECT_EQ(Sent("228-01"), "112 | 911");
  EXPECT_EQ(Sent("228-01-00000000001"), "|");
  EXPECT_EQ(Sent("262-01"), "110 |");
}

TEST_F(Placeholders, TakeANumberThatTheOtherListLacksAndGiveWayToRealEntries) {
  Change({Put("001", {{{"1"}}})});
  Change({Put("001", {.extended_numbers = {{"112", "gas"}}})});
  EXPECT_EQ(Sent("001"), "911 | 112");
  ASSERT_THAT(
      store_.Write({Put("001", {.extended_numbers = {{"112"}, {"911"}, {"8888888888888880"}}})}),
      IsOk());
  EXPECT_EQ(Sent("001"), "8888888888888881 | 112 911 8888888888888880");
  ASSERT_THAT(store_.Write({Put("001", {Many<nas::BasicEntry>(10), {{"112"}}})}), IsOk());
  EXPECT_EQ(Sent("001"), "100 101 102 103 104 105 106 107 108 109 | 112");
}

TEST_F(Placeholders, ReachAHandsetThatTakesAWithdrawnNumberToAPlmnWithoutAList) {
  Change(
      {Put("228-01", {{{"117"}, {"1627"}}, {{"145"}, {"146"}}}), Put("262", {{{"110"}, {"112"}}})});
  Change({Put("228-01", {{{"117"}}, {{"145"}}}), Put("262", {{{"110"}}})});
  EXPECT_EQ(Sent("228-02"), "112 |") << "the extended list was valid in 228-01 alone";
  EXPECT_THAT(store_.now().CountryOf(Net("262")).marks(), ::testing::IsEmpty());
}

TEST_F(Placeholders, OfAnSnpnAreItsOwn) {
  Change({Put("999-42-00000000001", {{{"1"}}})});
  Change({Delete("999-42-00000000001")});
  EXPECT_EQ(Sent("999-42-00000000001"), "| 112");
  EXPECT_EQ(Sent("999-42-00000000002"), "|");
  EXPECT_EQ(Sent("999-42"), "|");
}

TEST_F(Placeholders, ThatCouldMeetAnotherPlmnsEntryMarkBothLists) {
  Change({Put("001-01", {{{"1"}}}),
          Put("001-02", {.extended_numbers = {{"112"}}, .extended_validity = Validity::kCountry})});
  Change({Delete("001-01")});
  EXPECT_EQ(Sent("001-01"), "112 | 911");
  EXPECT_EQ(Sent("001-02"), "911 | 112");
}

TEST_F(Placeholders, AreNeverANumberThatHasAServiceOfItsOwn) {
  for (const char* country : {"242", "450", "262"}) {  // 112 is the police, or not the police.
    Change({Put(country, {{{"1"}}, {{"2"}}})});
    Change({Delete(country)});
    EXPECT_EQ(Sent(country), "911 | 8888888888888880") << country;
  }
}

TEST_F(Placeholders, KeepTwoPlmnsThatHaveANumberInDifferentListsApart) {
  Change({Put("001-01", {{{"1"}}}), Put("001-02", {.extended_numbers = {{"1"}}})});
  EXPECT_EQ(Sent("001-02"), "112 | 1");
  EXPECT_EQ(Sent("001-01"), "1 |") << "the extended list is valid in 001-02 alone";
  EXPECT_THAT(IdsOfADrop("001"), ElementsAre("LIST_STAYS_ON_HANDSETS/001",
                                             "NUMBER_IN_BOTH_LISTS_ON_HANDSET/001-02/1"));
}

TEST_F(Placeholders, BringAnExclusionToHandsets) {
  Change({Put("001", {{{"1"}}, {{"2"}}}), Put("001-01", {.excluded_numbers = {"2"}})});
  EXPECT_EQ(Sent("001-01"), "1 | 112");
  EXPECT_THAT(IdsOfADrop("001"),
              ElementsAre("LIST_STAYS_ON_HANDSETS/001", "EXCLUDED_NUMBER_STAYS/001-01/2"));
}

TEST_F(Placeholders, AreNotNeededWhereNoListCrosses) {
  Change({Put("262", {{{"110"}}}), Put("262-01-00000000001", {}), Put("208", {{}, {{"110"}}}),
          Put("001-01", {{{"1"}}, {{"180"}}}), Put("001-02", {{{"180"}}})});
  EXPECT_THAT(store_.now().MarksChangedFrom({}), ::testing::IsEmpty());
}

TEST_F(Placeholders, AreDroppedOnlyOnTheOperatorsWord) {
  Change({Put("001", {{{"1"}}})});
  EXPECT_THAT(IdsOfADrop("001"), ElementsAre());
  Change({Delete("001")});
  EXPECT_THAT(IdsOfADrop("001"), ElementsAre("LIST_STAYS_ON_HANDSETS/001"));
  const Plan plan =
      store_.Propose({.drop_placeholders = {Net("001")}}, Accepting({"LIST_STAYS_ON_HANDSETS/001"}))
          .value();
  EXPECT_THAT(plan.after.countries(), ::testing::IsEmpty());
}

}  // namespace
}  // namespace enlist
