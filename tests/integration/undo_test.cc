// Ways back in an incident, with the slips that people make in a hurry.

#include "tests/support/operator.h"

namespace enlist::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Incident : public ServerTest {
 protected:
  void Add(const std::string& network, const std::string& digits, const std::string& reason = "") {
    const Json request = {{"network", NetworkJson(network)},
                          {"number", {{"digits", digits}, {"categories", {"POLICE"}}}},
                          {"reason", reason}};
    ASSERT_THAT(server_.Confirm("AddNumber", request.dump()), Succeeds());
  }
  void Remove(const std::string& network, const std::string& digits,
              const std::string& reason = "") {
    const Json request = {
        {"network", NetworkJson(network)}, {"digits", digits}, {"reason", reason}};
    ASSERT_THAT(server_.Confirm("RemoveNumber", request.dump()), Succeeds());
  }
  Finished Deploy(const std::string& rows, Words flags = {"--yes"}) const {
    git_.Save("a.csv", rows);
    return git_.Apply(std::move(flags));
  }
  // The digits of the policy's own basic list.
  Words NumbersOf(const std::string& network) const {
    Json reply = server_.Admin("GetPolicy", Json{{"network", NetworkJson(network)}}.dump()).body;
    Words numbers;
    for (const Json& number : reply["policy"]["numbers"]) numbers.push_back(number["digits"]);
    return numbers;
  }
  // Revision 2 is the mistake.
  void ATypoAndThenTwoColleagues() {
    Add("001", "110");
    Add("001", "1100", "The typo");
    Add("001", "111", "By Ana");
    Add("999", "112", "By Ben");
  }

  const Operator git_{server_};
};

TEST_F(Incident, ARollbackThatWasMeantAsAnUndoIsRefusedAndTheUndoKeepsLaterChanges) {
  ATypoAndThenTwoColleagues();
  const Finished slip = git_.Run({"rollback", "2", "--yes"});
  EXPECT_THAT(slip, Exits(1, "--accept=SEVERAL_REVISIONS_UNDONE/3/4\n"));
  EXPECT_THAT(slip.output, AllOf(HasSubstr("`enlist undo 2`"), HasSubstr("Takes back revision 3"),
                                 HasSubstr("By Ana"), HasSubstr("By Ben")));
  EXPECT_THAT(server_.Admin("Rollback", R"({"revision": 2})"),
              FailsWith(Code::kFailedPrecondition, R"(Undo {"revision": 2})"));

  // It is not the newest of its country, so it is judged as any write.
  EXPECT_THAT(git_.Run({"undo", "2", "--yes"}), Exits(1, "--accept=NUMBER_WITHDRAWN/001/1100\n"));
  EXPECT_THAT(git_.Confirm({"undo", "2", "--yes"}), Exits(0, "Stored as revision 5"));
  EXPECT_EQ(NumbersOf("001"), Words({"110", "111"}));
  EXPECT_EQ(NumbersOf("999"), Words({"112"}));
  EXPECT_THAT(git_.Run({"history", "--limit=1"}), Exits(0, "undoing revision 2"));
}

TEST_F(Incident, ARollbackThatChangesNothingIsNoSuccessUnlessItIsARepeat) {
  ATypoAndThenTwoColleagues();
  const Finished at_the_head = git_.Run({"rollback", "4", "--yes"});
  EXPECT_THAT(at_the_head, Exits(1, "--accept=NOTHING_UNDONE/4\n"));
  EXPECT_THAT(at_the_head.output,
              AllOf(HasSubstr("`enlist undo 4`"), Not(HasSubstr("no changes"))));
  EXPECT_THAT(git_.Run({"rollback", "3", "--countries=001", "--yes"}),
              Exits(1, "The newest change there is revision 3 by"));
  EXPECT_THAT(git_.Run({"rollback", "3", "--countries=262", "--yes"}),
              Exits(1, "NOTHING_UNDONE/3"));
  EXPECT_THAT(git_.Run({"undo", "4", "--countries=001", "--yes"}),
              Exits(1, R"(4 changed nothing in 001; it changed "999")"));

  EXPECT_THAT(git_.Run({"rollback", "3", "--yes"}), Exits(0, "What revision 3 did stays"));
  EXPECT_THAT(git_.Run({"rollback", "3", "--yes"}), Exits(0, "no changes"));
}

TEST_F(Incident, OneTypedForTenWithdrawsNothing) {
  Add("262", "110");
  for (int i = 2; i <= 11; ++i) Add(i % 2 == 0 ? "001" : "999", std::to_string(100 + i));
  EXPECT_THAT(git_.Run({"rollback", "1", "--yes"}), Exits(1, "SEVERAL_REVISIONS_UNDONE/2/11"));
  Add("262", "1100");
  EXPECT_THAT(git_.Run({"undo", "1", "--yes"}), Exits(1, "NUMBER_WITHDRAWN/262/110"));
  EXPECT_EQ(server_.Get("262").revision(), 12);
}

TEST_F(Incident, AnUndoOfItsCountrysNewestNeedsNoAcceptAndMayBeRepeated) {
  ATypoAndThenTwoColleagues();
  const char* request = R"({"revision": 3, "request_id": "incident-1"})";
  const Reply first = server_.Admin("Undo", request);
  ASSERT_EQ(first.revision(), 5) << first;
  EXPECT_EQ(first.body["taken_back"][0]["reason"], "By Ana");
  EXPECT_EQ(server_.Admin("Undo", request).body["replayed"], true);
  EXPECT_EQ(server_.Admin("Undo", R"({"revision": 3})").body["findings"][0]["id"],
            "ALREADY_UNDONE/3");
  EXPECT_THAT(git_.Run({"undo", "3"}), Exits(0, "revision 3 is already undone"));
  EXPECT_THAT(git_.Run({"undo", "3", "--wait=0"}), Exits(1, "no AMF has reported"));
  for (const char* none : {"0", "6"})
    EXPECT_THAT(git_.Run({"undo", none}), Exits(1, "does not exist; write one from 1 to 5"));
}

TEST_F(Incident, ARestoredEntryGetsItsOldPlace) {
  for (const char* digits : {"1", "2", "3"}) Add("001", digits);
  Remove("001", "2");
  Add("001", "4");
  ASSERT_THAT(server_.Admin("Undo", R"({"revision": 4})"), Succeeds());
  EXPECT_EQ(NumbersOf("001"), Words({"1", "2", "3", "4"}));
}

TEST_F(Incident, AnUndoNamesTheRevisionThatHasChangedItsEntrySince) {
  Add("001", "1");
  const char* as_gas = R"({"network": {"mcc": "001"}, "reason": "It is gas", "replace": true,
                           "extended_number": {"digits": "1", "sub_services": "gas"}})";
  ASSERT_EQ(server_.Confirm("AddNumber", as_gas).revision(), 2);
  const Finished refused = git_.Run({"undo", "1", "--yes"});
  EXPECT_THAT(refused, Exits(1, "001: 1 has been changed since, by revision 2 by"));
  EXPECT_THAT(refused.output, HasSubstr("`enlist undo 2 --countries=001`"));
  ASSERT_THAT(git_.Run({"undo", "2", "--yes"}), Exits(0, "Stored"));
  EXPECT_THAT(git_.Confirm({"undo", "1", "--yes"}), Exits(0, "policy: delete"));
}

TEST_F(Incident, AnUndoNeverAdvisesToUndoAnUndo) {
  for (const char* service : {"POLICE", "FIRE_BRIGADE", "AMBULANCE"}) {
    const Json request = {{"network", NetworkJson("001")},
                          {"replace", true},
                          {"number", {{"digits", "1"}, {"categories", {service}}}}};
    ASSERT_THAT(server_.Confirm("AddNumber", request.dump()), Succeeds());
  }
  ASSERT_THAT(git_.Run({"undo", "3", "--yes"}), Exits(0, "Stored as revision 4"));
  const Finished refused = git_.Run({"undo", "1", "--yes"});
  EXPECT_THAT(refused, Exits(1, "by revision 4"));
  EXPECT_THAT(refused.output, Not(HasSubstr("undo 4")));
}

TEST_F(Incident, AHintKeepsToTheCountriesOfTheRollbackUnlessTheyAreWrong) {
  ASSERT_THAT(Deploy("001,1,basic,\n999,2,basic,"), Exits(0, "Stored"));
  EXPECT_THAT(
      git_.Run({"rollback", "1", "--countries=999"}),
      Exits(
          1,
          R"(`enlist undo 1 --countries=999` or Undo {"revision": 1, "network": {"mcc": "999"}})"));
  EXPECT_THAT(git_.Run({"rollback", "1", "--countries=262"}), Exits(1, "`enlist undo 1` or"));
}

TEST_F(Incident, AnUndoRecordsAnEditInSqlOnlyIfThatHasDoneItsWork) {
  Add("001", "1");
  Add("001", "2");
  ASSERT_THAT(git_.Run({"undo", "2", "--yes"}), Exits(0, "Stored"));
  ASSERT_EQ(postgres_.Sql("UPDATE enlist.numbers SET digits = '7'").code, 0);
  EXPECT_THAT(git_.Run({"undo", "2", "--yes"}), Exits(0, "already undone"));

  Add("232", "1627");
  ASSERT_EQ(postgres_.Sql("DELETE FROM enlist.policies WHERE network = '232'").code, 0);
  EXPECT_THAT(git_.Run({"undo", "4", "--yes"}), Exits(0, "add the placeholder 112"));
}

TEST_F(Incident, AnUndoIsWrittenAsItWasPlanned) {
  ATypoAndThenTwoColleagues();
  const std::string plan = PlanFlag(git_.Run({"undo", "4"}));
  Add("001", "113");
  EXPECT_THAT(git_.Run({"undo", "3", plan}), Exits(1, "ABORTED"));
  EXPECT_THAT(git_.Run({"undo", "4", plan}), Exits(0, "Stored as revision 6"));
}

TEST_F(Incident, ReplaceChangesANumberInOneRevisionAndKeepsItsPlace) {
  for (const char* digits : {"1", "2"}) Add("001", digits);
  Json request = Json::parse(R"({"network": {"mcc": "001"},
      "number": {"digits": "1", "categories": ["FIRE_BRIGADE"]}})");
  EXPECT_THAT(server_.Admin("AddNumber", request.dump()),
              FailsWith(Code::kFailedPrecondition, R"(add "replace": true)"));
  request["replace"] = true;
  EXPECT_THAT(server_.Admin("AddNumber", request.dump()),
              FailsWith(Code::kFailedPrecondition, R"(["SERVICE_CHANGES/001/1/fire"])"));
  EXPECT_EQ(server_.Confirm("AddNumber", request.dump()).revision(), 3);
  EXPECT_EQ(server_.Get("001").Ies(), "34060204f10201f2");
}

TEST_F(Incident, AHotfixOutlivesTheNextDeploy) {
  const std::string rows = "228,117,basic,police\n228,144,basic,ambulance";
  ASSERT_THAT(Deploy(rows), Exits(0, "Stored"));
  Remove("228", "144", "Its route is dead");
  const Finished deploy = Deploy(rows + "\n228,112,basic,");
  EXPECT_THAT(deploy, Exits(1, "--accept=REVERSES_CHANGE/228/144/2\n"));
  EXPECT_THAT(deploy.output, AllOf(HasSubstr("revision 2 by \"127.0.0.1:"), HasSubstr("line 3"),
                                   HasSubstr("for \"Its route is dead\"")));
  EXPECT_THAT(deploy.output, HasSubstr("Only if revision 2 itself was wrong, run `enlist undo 2"));
  const Words accepted = {"--yes", "--accept=REVERSES_CHANGE/228/144/2"};
  ASSERT_THAT(Deploy(rows, accepted), Exits(0, "Stored as revision 3"));

  Remove("228", "144", "Dead again");
  EXPECT_THAT(Deploy(rows, accepted), Exits(1, "--accept=REVERSES_CHANGE/228/144/4\n"));
}

TEST_F(Incident, AHotfixOfASettingOrOfAWholePolicyDoesToo) {
  const std::string rows = "001,1,basic,\n001-01,2,basic,";
  ASSERT_THAT(Deploy(rows), Exits(0, "Stored"));
  ASSERT_THAT(Set("001", R"({"numbers": [{"digits": "1"}], "non_3gpp_numbers": "PERMITTED"})"),
              Succeeds());
  ASSERT_THAT(server_.Confirm("DeletePolicy", R"({"network": {"mcc": "001", "mnc": "01"}})"),
              Succeeds());
  EXPECT_THAT(Deploy(rows),
              Exits(1, "--accept=REVERSES_CHANGE/001/2,REVERSES_CHANGE/001-01/2/3\n"));
}

TEST_F(Incident, AStaleExportRemovesNoNumberOfAColleagues) {
  Add("001", "1");
  Json stale = server_.Admin("ExportPolicies").body;
  Add("001", "2", "By Ana");
  stale["policies"][0]["numbers"].push_back({{"digits", "3"}});
  EXPECT_THAT(server_.Admin("ApplyChange", Json{{"apply", stale}}.dump()),
              FailsWith(Code::kFailedPrecondition, R"("REVERSES_CHANGE/001/2/2")"));
}

TEST_F(Incident, ABatchOfAnotherIdentityIsNotReversedUnasked) {
  ASSERT_THAT(Deploy("001,1,basic,"), Exits(0, "Stored"));
  ASSERT_THAT(Deploy("001,1,basic,\n001,2,basic,"), Exits(0, "Stored"));
  EXPECT_THAT(Deploy("001,1,basic,"), Exits(1, "--accept=NUMBER_WITHDRAWN/001/2\n"));
  ASSERT_EQ(postgres_.Sql("UPDATE enlist.revisions SET author = '192.0.2.7:4000'").code, 0);
  EXPECT_THAT(Deploy("001,1,basic,"), Exits(1, "--accept=REVERSES_CHANGE/001/2/2,"));
}

TEST_F(Incident, ARepairedRollbackLeavesNoDoubtBehind) {
  const std::string one = "001,1,basic,", two = one + "\n001,2,basic,";
  ASSERT_THAT(Deploy(one), Exits(0, "Stored"));
  ASSERT_THAT(Deploy(two), Exits(0, "Stored"));
  ASSERT_THAT(git_.Run({"rollback", "1", "--yes"}), Exits(0, "Stored"));
  ASSERT_THAT(git_.Confirm({"apply", git_.folder(), "--yes"}), Exits(0, "Stored"));
  ASSERT_THAT(Deploy(one, {"--yes", "--accept=NUMBER_WITHDRAWN/001/2"}), Exits(0, "Stored"));
  EXPECT_THAT(Deploy(two), Exits(0, "Stored as revision 6"));
}

TEST_F(Incident, APlanNamesTheNetworksThatTheFilesLackAndSaysThatTheyAreKept) {
  Add("262", "110");
  ASSERT_THAT(Deploy("001,1,basic,\n001-01,2,basic,"), Exits(0, "Stored"));
  EXPECT_THAT(Deploy("001,1,basic,"),
              Exits(0, "Not in the files, and kept without --prune: 001-01\n"));
  EXPECT_THAT(git_.Diff(), Exits(0, "Countries that are not in the files, and are kept: 1\n"));
  EXPECT_THAT(git_.Diff({"--prune", "--countries=001"}).output, Not(HasSubstr("kept")));
}

TEST_F(Incident, HistoryGivesTheNewestFewAndADayNamesEachOfItsRevisions) {
  ATypoAndThenTwoColleagues();
  const Finished two = git_.Run({"history", "001", "--limit=2"});
  EXPECT_THAT(two, Exits(0, "\n2 revisions"));
  EXPECT_THAT(two.output, AllOf(HasSubstr("revision 3 "), HasSubstr("revision 2 ")));
  EXPECT_THAT(git_.Run({"history", "--limit=0"}), Exits(1, "--limit"));

  ASSERT_EQ(postgres_
                .Sql("UPDATE enlist.revisions SET time = "
                     "'2020-03-01 23:00Z'::timestamptz + (revision - 1) * interval '10 hours'")
                .code,
            0);
  const Finished day = git_.Run({"export", "--at=2020-03-02"});
  EXPECT_THAT(day, Exits(1, "--at=1  as the day began\n  --at=2  from 2020-03-02 09:00:00 UTC"));
  EXPECT_THAT(day.output, AllOf(HasSubstr("--at=3  from 2020-03-02 19:00:00 UTC"),
                                HasSubstr("By Ana"), Not(HasSubstr("--at=4"))));
}

}  // namespace
}  // namespace enlist::testing
