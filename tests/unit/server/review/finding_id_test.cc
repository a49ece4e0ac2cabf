#include "tests/unit/helpers.h"

namespace enlist {
namespace {

using ::testing::ElementsAre;

TEST(FindingId, AcceptsThatFindingAndNoOther) {
  const MemoryStore store;
  const Edits typos = {Put("208", {{{"1190"}, {"81"}, {"82"}, {"83"}, {"84"}}})};
  EXPECT_THAT(store.Propose({typos}, Accepting({"UNKNOWN_NUMBER/208/1190", "UNKNOWN_NUMBER/208/81",
                                                "UNKNOWN_NUMBER/208/82", "UNKNOWN_NUMBER/262/83"})),
              IsRefusedWith(R"("accept": ["UNKNOWN_NUMBER/208/83", "UNKNOWN_NUMBER/208/84"])"));
  const Plan plan =
      store.Propose({{Put("208", {{{"1190"}}})}}, Accepting({"UNKNOWN_NUMBER/208/1190"})).value();
  const std::vector<AcceptedDoubt> recorded = plan.findings.AcceptedDoubts();
  ASSERT_EQ(recorded.size(), 1);
  EXPECT_EQ(recorded.front().id->ToString(), "UNKNOWN_NUMBER/208/1190");
  EXPECT_EQ(recorded.front().message, plan.findings.listed().front().Message());
}

TEST(FindingId, OfAServiceAcceptsNoOtherService) {
  MemoryStore store;
  ASSERT_THAT(store.Write({Put("001", {{{"117", kPolice}}})}), IsOk());
  const Accepted fire = Accepting({"SERVICE_CHANGES/001/117/fire"});
  EXPECT_THAT(store.Propose({{Put("001", {{{"117", kFire}}})}}, fire), IsOk());
  EXPECT_THAT(store.Propose({{Put("001", {{{"117", kFire | kAmbulance}}})}}, fire),
              IsRefusedWith("SERVICE_CHANGES/001/117/ambulance+fire"));
  EXPECT_THAT(store.Propose({{Put("001", {{{"117"}}})}}, fire),
              IsRefusedWith("SERVICE_CHANGES/001/117/sos"));
}

TEST(FindingId, OfARetiredCodeAcceptsTheFindingThatTookItsPlace) {
  MemoryStore store;
  ASSERT_THAT(store.Write({Put("001", {{{"1"}, {"2"}}})}), IsOk());
  EXPECT_THAT(store.Propose({{Delete("001")}}, Accepting({"OTHER_NUMBER_WITHDRAWN/001/1"})),
              IsRefusedWith(R"("accept": ["NUMBER_WITHDRAWN/001/2"])"));
}

TEST(FindingId, IsCleanedOrRefused) {
  EXPECT_EQ(FindingId::Parse(" unknown_number/311/*9#1 ")->ToString(), "UNKNOWN_NUMBER/310/*9#1");
  EXPECT_EQ(FindingId::Parse("NARROW_SERVICE/999-42-00007ED9D5A/112/Gas")->ToString(),
            "NARROW_SERVICE/999-42-00007ed9d5a/112/gas");
  for (const char* id :
       {"NOTHING_UNDONE/0", "SEVERAL_REVISIONS_UNDONE/2/10", "REVERSES_CHANGE/262/7",
        "REVERSES_CHANGE/262/110/7", "REPEATS_ROLLED_BACK/228", "REPEATS_ROLLED_BACK/228/144/none"})
    EXPECT_EQ(FindingId::Parse(id).value().ToString(), id);
  for (const char* wrong :
       {"", "REVERSES_CHANGE/262", "NOTHING_UNDONE/-1", "SEVERAL_REVISIONS_UNDONE/2",
        "UNKNOWN_NUMBER", "UNKNOWN_NUMBER/208", "UNKNOWN_NUMBER/208/", "UNKNOWN/208/119",
        "UNKNOWN_NUMBER/20/119", "UNKNOWN_NUMBER/208/11o", "UNKNOWN_NUMBER/208/119/police",
        "UNKNOWN_COUNTRY/208/119", "SERVICE_CHANGES/228/117", "SERVICE_CHANGES/228/117/",
        "SERVICE_CHANGES/228/117/a b", "SERVICE_CHANGES/228/117/fire/1"}) {
    EXPECT_THAT(FindingId::Parse(wrong), IsRefusedWith("is not a finding's id")) << wrong;
  }
}

TEST(DoubtOfARollback, SaysWhatIsRestoredAndGivesNoAdvice) {
  MemoryStore store;
  ASSERT_THAT(store.Write({Put("228", {{{"117", kFire}}})}), IsOk());
  const Plan plan = store
                        .Propose({.edits = {Put("228", {{{"117", kPolice}}})},
                                  .reverts = Reverts{Reverts::Kind::kRollback, 3, {4}, {}, {}}})
                        .value();
  EXPECT_THAT(plan.findings.listed(), ElementsAre(::testing::Property(
                                          &Finding::Message,
                                          "228: calls to 117 go to sos.fire today, and would go "
                                          "to sos.police; this restores revision 3")));
}

}  // namespace
}  // namespace enlist
