// What a pipeline uses: --plan_file and --drift.

#include "tests/support/operator.h"

namespace enlist::testing {
namespace {

class Pipeline : public ServerTest {
 protected:
  Pipeline() { git_.Save("ch.csv", "228,117,basic,police"); }

  const Operator git_{server_};
  const std::string plan_ = git_.Path("plan");  // Among the policy files, of which it is none.
  const std::string plan_flag_ = "--plan_file=" + plan_;
};

TEST_F(Pipeline, AppliesThePlanInTheFileAndNoOther) {
  const Finished diff = git_.Diff({plan_flag_});
  EXPECT_THAT(diff, Exits(1, "add 117"));
  EXPECT_EQ("--plan=" + ReadAll(plan_), PlanFlag(diff) + "\n");
  git_.Save("ch.csv", "228,118,basic,fire");
  EXPECT_THAT(git_.Apply({plan_flag_, "--yes"}), Exits(1, "the plan is not"));
  git_.Save("ch.csv", "228,117,basic,police");
  EXPECT_THAT(git_.Apply({plan_flag_}), Exits(0, "Stored as revision 1."));
  EXPECT_THAT(git_.Apply({plan_flag_}), Exits(0, "no changes"));

  const Finished same = git_.Diff({plan_flag_, "--json"});
  EXPECT_THAT(same, Exits(0, "\"id\": \"" + ReadAll(plan_).substr(0, 18)));
  EXPECT_THAT(git_.Apply({plan_flag_}), Exits(0, "no changes"));
  WriteAll(plan_, "\xef\xbb\xbf" + PlanFlag(same).substr(7) + "\r\n");
  EXPECT_THAT(git_.Apply({plan_flag_}), Exits(0, "no changes"));
}

TEST_F(Pipeline, KeepsNoOlderPlanAfterADiffThatFailsOrIsRefused) {
  for (const char* row : {"228,11o,basic,", "228,171,basic,police"}) {
    git_.Save("ch.csv", "228,117,basic,police");
    ASSERT_EQ(git_.Diff({plan_flag_}).code, 1);
    git_.Save("ch.csv", row);
    EXPECT_EQ(git_.Diff({plan_flag_}).code, 2);
    git_.Save("ch.csv", "228,117,basic,police");
    EXPECT_THAT(git_.Apply({plan_flag_, "--yes"}), Exits(1, "plan is empty"));
  }
}

TEST_F(Pipeline, StoresNothingWithoutExactlyOnePlan) {
  EXPECT_THAT(git_.Apply({plan_flag_, "--yes"}), Exits(1, "No such file"));
  EXPECT_THAT(git_.Apply({"--plan_file=", "--yes"}), Exits(1, "--plan_file has no value"));
  const std::string id = PlanFlag(git_.Diff({plan_flag_}));
  EXPECT_THAT(git_.Apply({plan_flag_, id}), Exits(1, "are both set"));
  Words with_variable = git_.Command({"apply", git_.folder(), id});
  with_variable.insert(with_variable.begin(), {"env", "ENLIST_PLAN_FILE=" + plan_});
  EXPECT_THAT(Execute(with_variable), Exits(1, "are both set"));
  for (const char* content : {"\n", "latest\n"}) {
    WriteAll(plan_, content);
    EXPECT_EQ(git_.Apply({plan_flag_, "--yes"}).code, 1);
  }
  EXPECT_EQ(server_.Get("228").revision(), 0);
}

TEST_F(Pipeline, FailsIfThePlanFileCannotBeWrittenAndOverwritesNothingElse) {
  EXPECT_THAT(git_.Diff({"--plan_file=" + git_.Path("no/plan")}), Exits(2, "No such file"));
  EXPECT_THAT(git_.Diff({"--plan_file=" + git_.folder()}), Exits(2, "Is a directory"));
  EXPECT_THAT(git_.Diff({"--plan_file=/dev/full"}), Exits(2, "No space left"));
  EXPECT_THAT(git_.Diff({"--plan_file=" + git_.Path("ch.csv")}), Exits(2, "name another file"));
  EXPECT_THAT(git_.Diff(), Exits(1, "add 117"));
}

TEST_F(Pipeline, SeesAHotfixAsDriftThoughApplyWouldBeRefused) {
  ASSERT_EQ(git_.Apply().code, 0);
  EXPECT_THAT(git_.Diff({"--drift"}), Exits(0, "no changes"));
  ASSERT_THAT(
      Set("228",
          R"({"numbers": [{"digits": "117", "categories": ["POLICE"]}, {"digits": "112"}]})"),
      Succeeds());
  EXPECT_THAT(git_.Diff(), Exits(2, "REVERSES_CHANGE"));
  EXPECT_THAT(git_.Diff({"--drift", "--json"}), Exits(1, "\"refusal\""));
  EXPECT_THAT(git_.Diff({"--drift", plan_flag_}), Exits(1, "The store differs from the files."));
  EXPECT_EQ(ReadAll(plan_), "");
}

TEST_F(Pipeline, SeesAPolicyThatTheFilesLackAsDriftWithinItsCountries) {
  ASSERT_EQ(git_.Apply().code, 0);
  ASSERT_THAT(Set("262", kPolice110), Succeeds());
  EXPECT_EQ(git_.Diff().code, 0);
  EXPECT_THAT(git_.Diff({"--drift"}), Exits(1, "Countries that are not in the files"));
  EXPECT_THAT(git_.Diff({"--drift"}), Exits(1, "name them in --countries"));
  EXPECT_THAT(git_.Diff({"--drift", "--countries=228,262"}), Exits(1, "--prune: 262\n"));
  EXPECT_EQ(git_.Diff({"--drift", "--countries=228"}).code, 0);
  ASSERT_THAT(Set("228-01", "{}"), Succeeds());
  EXPECT_THAT(git_.Diff({"--drift", "--countries=228"}), Exits(1, "--prune: 228-01\n"));
}

TEST_F(Pipeline, TakesNoTroubleForDrift) {
  EXPECT_THAT(Execute({ENLIST_BINARY, "diff", "--drift", git_.folder(), "--admin=" + NewAddress()}),
              Exits(2, "cannot reach"));
  git_.Save("ch.csv", "228,11o,basic,");
  EXPECT_THAT(git_.Diff({"--drift"}), Exits(2, "has 1 error"));
}

}  // namespace
}  // namespace enlist::testing
