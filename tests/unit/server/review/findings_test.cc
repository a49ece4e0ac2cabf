#include "tests/unit/helpers.h"

namespace enlist {
namespace {

using ::testing::ElementsAre;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

std::vector<std::string> Messages(const absl::StatusOr<Plan>& plan, FindingCode code) {
  std::vector<std::string> messages;
  for (const Finding& finding : plan.value().findings.listed()) {
    if (finding.id.code == code) messages.push_back(finding.Message());
  }
  return messages;
}

TEST(Findings, MentionSeveralCategoriesOnlyWhenTheEntryIsNew) {
  MemoryStore store;
  const nas::BasicEntry several{"112", kFire | kAmbulance};
  EXPECT_THAT(Messages(store.Write({Put("262", {{{"110", kPolice}, several}})}),
                       v1::URN_DEPENDS_ON_HANDSET),
              ElementsAre(HasSubstr("112 (AMBULANCE, FIRE_BRIGADE)")));
  EXPECT_THAT(Messages(store.Write({Put("262", {{several}}), Put("262-01", {})}),
                       v1::URN_DEPENDS_ON_HANDSET),
              IsEmpty());
}

TEST(Findings, GiveTheNearMatchOfAnUnregisteredSubService) {
  const auto messages = [](const char* sub_services) {
    return Messages(MemoryStore().Try({Put("262", {{}, {{"1", sub_services}}})}),
                    v1::UNREGISTERED_SUB_SERVICE);
  };
  EXPECT_THAT(messages("poilce"), ElementsAre(EndsWith("did you mean \"police\"?")));
  EXPECT_THAT(messages("country-specfic.kr.117"),
              ElementsAre(HasSubstr("\"country-specific.kr.117\"?")));
  EXPECT_THAT(messages("police.municipal"),
              ElementsAre(EndsWith("unless your IMS routes this one")));
  EXPECT_THAT(messages("traffic"),
              ElementsAre(EndsWith("physician, poison, police, unless your IMS routes this one")));
  for (const char* known : {"", "gas", "ecall.manual", "country-specific.kr.117"}) {
    EXPECT_THAT(messages(known), IsEmpty());
  }
}

TEST(Findings, SayThatAnSnpnLosesInheritedCategories) {
  MemoryStore store;
  ASSERT_THAT(store.Write({Put("999-42-00000000001", {})}), IsOk());
  EXPECT_THAT(
      Messages(store.Try({Put("999", {{{"110", kPolice}, {"112", kFire | kPolice}}})}),
               v1::SNPN_LOSES_CATEGORIES),
      ElementsAre(HasSubstr("999-42-00000000001: it sends 112 (POLICE, FIRE_BRIGADE) as plain")));
}

TEST(Findings, StayFew) {
  Rules rules{Many<nas::BasicEntry>(10)};
  for (nas::BasicEntry& entry : rules.numbers) entry.categories = kFire | kPolice;
  const Findings findings = MemoryStore().Try({Put("001", rules)})->findings;
  EXPECT_EQ(findings.listed().size(), 3);
  EXPECT_EQ(findings.left_out(), 7);
}

TEST(Changes, SayHowEachListChanges) {
  MemoryStore store;
  ASSERT_THAT(
      store.Write({Put("001", {{{"1"}, {"2"}, {"3"}}, {{"5"}}, {}, Validity::kCountry, true})}),
      IsOk());
  const Rules rules = {{{"3"}, {"2", kFire}}, {{"5"}, {"6", "gas"}}, {}, Validity::kPlmnOnly};
  EXPECT_THAT(Described(store.Try({Put("001", rules)})->ChangesOf(Net("001")).in_answer),
              ElementsAre("basic list: remove 1 (no category)",
                          "basic list: change 2 (no category) to 2 (FIRE_BRIGADE)",
                          "basic list: change the order", "extended list: add 6 (sos.gas)",
                          "extended list: validity becomes PLMN_ONLY",
                          "non-3GPP numbers: change PERMITTED to unset"));
}

TEST(Changes, NameOnlyTheNetworksWhoseAnswerChanges) {
  MemoryStore store;
  ASSERT_THAT(store.Write({Put("262-01", {}), Put("262-02", {{{"110"}}})}), IsOk());
  const Plan plan = store.Try({Put("262", {{{"110"}}})}).value();
  EXPECT_THAT(plan.NetworksToShow(), ElementsAre(Net("262"), Net("262-01")));
}

}  // namespace
}  // namespace enlist
