// What an operator's slips do on a server with no setting, by the RPCs and by the commands.

#include "tests/support/operator.h"

namespace enlist::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr char kSamplePolicies[] = ENLIST_SOURCE_DIR "/deploy/sample-policies.json";
// TS 24.008 10.5.3.13: one entry with no category.
constexpr char kOnly112[] = "3404030011f2", kOnly911[] = "3404030019f1";

class SafeWrites : public ServerTest {
 protected:
  // Refused, in a dry run too, until the request has the ids that the refusal gives.
  void ExpectDoubt(const char* method, const char* json, const std::string& id) {
    SCOPED_TRACE(json);
    const int64_t revision = server_.Get("262").revision();
    const Reply refused = server_.Admin(method, json);
    EXPECT_THAT(refused, FailsWith(Code::kFailedPrecondition, '"' + id + '"'));
    EXPECT_THAT(refused.message, Not(HasSubstr("accept_findings")));
    Json dry_run = Json::parse(json);
    dry_run["validate_only"] = true;
    EXPECT_EQ(server_.Admin(method, dry_run.dump()).message, refused.message);
    EXPECT_EQ(server_.Get("262").revision(), revision);

    ASSERT_EQ(server_.Confirm(method, json).revision(), revision + 1);
    EXPECT_THAT(server_.Admin("ListRevisions").body["revisions"][0]["accepted_findings"].dump(),
                HasSubstr(R"("id":")" + id + '"'));
  }

  void AddThePoliceAs1627() {
    ASSERT_THAT(server_.Confirm("AddNumber", R"({"network": {"mcc": "232"},
        "number": {"digits": "1627", "categories": ["POLICE"]}})"),
                Succeeds());
  }

  const Operator operator_{server_};
  const TempDir directory_;
};

TEST_F(SafeWrites, EveryKindOfWriteIsRefusedUntilItAcceptsItsDoubts) {
  ASSERT_THAT(server_.Admin("ApplyPolicies", ReadAll(kSamplePolicies)), Succeeds());
  ExpectDoubt("SetPolicy", R"({"policy": {"network": {"mcc": "208"},
      "numbers": [{"digits": "15", "categories": ["POLICE"]}]}})",
              "WRONG_SERVICE/208/15/police");
  ExpectDoubt("AddNumber", R"({"network": {"mcc": "208"}, "number": {"digits": "1"}})",
              "UNKNOWN_NUMBER/208/1");
  ExpectDoubt("RemoveNumber", R"({"network": {"mcc": "440"}, "digits": "119"})",
              "NUMBER_WITHDRAWN/440/119");
  ExpectDoubt("DeletePolicy", R"({"network": {"mcc": "310"}})", "NUMBER_WITHDRAWN/310/911");
  ExpectDoubt("ApplyPolicies", R"({"policies": [{"network": {"mcc": "440", "mnc": "010"}}]})",
              "UNUSUAL_MNC_LENGTH/440-010");
  ExpectDoubt("Rollback", R"({"revision": 0})", "MANY_POLICIES_DELETED/001-01");
}

TEST_F(SafeWrites, TheCommandsRefuseWithIdsToPaste) {
  operator_.Save("a.csv", "208,15,basic,police\n208,1,basic,");
  const std::string ids = "--accept=WRONG_SERVICE/208/15/police,UNKNOWN_NUMBER/208/1";
  EXPECT_THAT(Execute({ENLIST_BINARY, "check", operator_.folder()}), Exits(1, ids + "\n"));
  EXPECT_THAT(operator_.Diff(), Exits(2, ids + "\n"));
  EXPECT_THAT(operator_.Apply(), Exits(1, ids + "\n"));
  EXPECT_EQ(server_.Get("208").Ies(), "");
  EXPECT_THAT(Execute({ENLIST_BINARY, "check", operator_.folder(), ids}), Exits(0, "would accept"));
  EXPECT_THAT(operator_.Apply({"--yes", ids}), Exits(0, "Stored as revision 1"));
}

TEST_F(SafeWrites, APolicyThatWasMeantAsAnAdditionWithdrawsNothing) {
  operator_.Save("a.csv", "222,113,basic,police\n222,118,basic,ambulance");
  ASSERT_THAT(operator_.Apply(), Exits(0, "Stored"));
  const std::string before = server_.Get("222").Ies();
  EXPECT_THAT(Set("222", R"({"numbers": [{"digits": "115", "categories": ["FIRE_BRIGADE"]}]})"),
              FailsWith(Code::kFailedPrecondition,
                        R"("accept": ["NUMBER_WITHDRAWN/222/113", "NUMBER_WITHDRAWN/222/118"])"));
  operator_.Save("a.csv", "222,115,basic,fire");
  EXPECT_THAT(operator_.Apply(), Exits(1, "NUMBER_WITHDRAWN/222/113"));
  EXPECT_EQ(server_.Get("222").Ies(), before);
}

TEST_F(SafeWrites, NoRollbackEmptiesTheStoreUnasked) {
  ASSERT_THAT(server_.Admin("ApplyPolicies", ReadAll(kSamplePolicies)), Succeeds());
  const auto refused =
      FailsWith(Code::kFailedPrecondition, R"("accept": ["MANY_POLICIES_DELETED/001-01"])");
  EXPECT_THAT(server_.Admin("Rollback", R"({"revision": 0})"), refused);
  EXPECT_THAT(server_.Admin("ApplyChange", R"({"rollback": {"revision": 0}})"), refused);
  EXPECT_THAT(operator_.Run({"rollback", "0", "--yes"}),
              Exits(1, "--accept=MANY_POLICIES_DELETED/001-01\n"));
  EXPECT_EQ(server_.Get("262").revision(), 1);
}

TEST_F(SafeWrites, EveryWayToTakeANumberOutTakesItFromHandsets) {
  const std::pair<const char*, const char*> kWays[] = {
      {"RemoveNumber", R"({"network": {"mcc": "232"}, "digits": "1627"})"},
      {"DeletePolicy", R"({"network": {"mcc": "232"}})"},
      {"SetPolicy", R"({"policy": {"network": {"mcc": "232"}}})"},
      {"ApplyPolicies", R"({"policies": [{"network": {"mcc": "232"}}]})"},
      {"Undo", R"({"revision": 1})"},
      {"Rollback", R"({"revision": 0})"}};
  for (int store = 0; const auto& [method, request] : kWays) {
    SCOPED_TRACE(method);
    const Server server(postgres_.NewStore("store" + std::to_string(++store)));
    ASSERT_THAT(server.Confirm("AddNumber", R"({"network": {"mcc": "232"},
        "number": {"digits": "1627", "categories": ["POLICE"]}})"),
                Succeeds());
    ASSERT_THAT(server.Confirm(method, request), Succeeds());
    EXPECT_EQ(server.Get("232-01").Ies(), kOnly112);
    const Reply journey = server.Admin("SimulateHandset", R"({"steps": [
        {"register": {"network": {"mcc": "232", "mnc": "01"}, "revision": 1}},
        {"dial": {"digits": "1627"}},
        {"register": {"network": {"mcc": "232", "mnc": "01"}}},
        {"dial": {"digits": "1627"}}]})");
    EXPECT_EQ(journey.body["steps"][1]["call"]["urns"], Json({"urn:service:sos.police"}));
    EXPECT_FALSE(journey.body["steps"][3]["call"].contains("urns")) << journey;
  }
}

TEST_F(SafeWrites, HandsetsAreRememberedHoweverOldTheHistoryIs) {
  ASSERT_THAT(Set("001", R"({"extended_numbers": [{"digits": "180"}]})"), Succeeds());
  ASSERT_THAT(server_.Confirm("DeletePolicy", R"({"network": {"mcc": "001"}})"), Succeeds());
  ASSERT_EQ(postgres_.Sql("UPDATE enlist.revisions SET time = time - interval '1 year'").code, 0);
  ASSERT_THAT(Set("001", R"({"numbers": [{"digits": "180"}]})"), Succeeds());
  EXPECT_EQ(server_.Get("001-01").Ies(), "3404030081f0 7a0005010211f200");
}

TEST_F(SafeWrites, APlaceholderLeavesNorways112ToThePolice) {
  operator_.Save("a.csv", "242,110,basic,fire");
  ASSERT_THAT(operator_.Apply(), Exits(0, "Stored"));
  ASSERT_THAT(operator_.Run({"rollback", "0", "--yes"}), Exits(0, "the placeholder 911"));
  EXPECT_EQ(server_.Get("242").Ies(), kOnly911);
  EXPECT_EQ(Server(url_).Get("242").Ies(), kOnly911);
  EXPECT_THAT(operator_.Run({"export", "242", "--format=table"}), Exits(0, "242,911,basic"));
  const Reply journey = server_.Admin("SimulateHandset", R"({"home_mcc": "242",
      "usim_numbers": [{"digits": "112", "categories": ["POLICE"]}], "steps": [
      {"register": {"network": {"mcc": "242", "mnc": "01"}}}, {"dial": {"digits": "112"}}]})");
  EXPECT_EQ(journey.body["steps"][1]["call"]["urns"], Json({"urn:service:sos.police"}));
}

TEST_F(SafeWrites, AnExportLoadsAsItIsAndAcceptsNoLaterTypo) {
  AddThePoliceAs1627();
  ASSERT_THAT(server_.Confirm("ApplyPolicies", R"({"policies": [
      {"network": {"mcc": "001", "mnc": "01"}, "numbers": [{"digits": "1"}]},
      {"network": {"mcc": "001", "mnc": "02"}, "extended_numbers": [{"digits": "1"}]}]})"),
              Succeeds());
  Json exported = server_.Admin("ExportPolicies").body;
  EXPECT_EQ(exported["accept"], Json({"UNKNOWN_NUMBER/232/1627"}));
  EXPECT_FALSE(exported.contains("accept_findings"));
  EXPECT_EQ(server_.Admin("ReadStore", R"({"omit_accept": true})").body["exported"],
            Json({{"policies", exported["policies"]}}));
  for (const std::string format : {"json", "sheet"}) {
    WriteAll(directory_ / format, operator_.Run({"export", "--format=" + format}).output);
    const Server loaded(postgres_.NewStore("loaded_" + format),
                        {"--initial_policies=" + directory_ / format});
    const Server applied(postgres_.NewStore("applied_" + format));
    EXPECT_THAT(Operator(applied).Run({"apply", directory_ / format, "--yes"}), Exits(0, "Stored"));
    for (const Server* copy : {&loaded, &applied}) {
      EXPECT_EQ(copy->Admin("ExportPolicies").body, exported);
      EXPECT_EQ(copy->Get("001-02").Ies(), server_.Get("001-02").Ies());
    }
  }
  exported["policies"][2]["numbers"].push_back({{"digits", "1628"}});
  EXPECT_THAT(server_.Admin("ApplyPolicies", exported.dump()),
              FailsWith(Code::kFailedPrecondition, R"(["UNKNOWN_NUMBER/232/1628"])"));
}

TEST_F(SafeWrites, InitialPoliciesLoadOnlyWithTheirDoubtsAccepted) {
  operator_.Save("a.csv", "228,171,basic,");
  const std::string url = postgres_.NewStore("initial");
  const std::string file = "--initial_policies=" + operator_.Path("a.csv");
  EXPECT_THAT(
      Execute({ENLIST_BINARY, "serve", "--database_url=" + url, file, "--listen=" + NewAddress(),
               "--admin_listen=" + NewAddress(), "--http_listen=" + NewAddress()}),
      Exits(1, "UNKNOWN_NUMBER/228/171"));
  WriteAll(directory_ / "accepted", "UNKNOWN_NUMBER/228/171\n");
  EXPECT_EQ(Server(url, {file, "--accept_file=" + directory_ / "accepted"}).Get("228").revision(),
            1);
}

TEST_F(SafeWrites, AWithdrawalSaysWhoAddedAnUnknownNumberWhenAndWhy) {
  ASSERT_THAT(server_.Confirm("AddNumber", R"({"network": {"mcc": "208"},
      "number": {"digits": "*55#"}, "reason": "For the trial; see \u001b[31m"})"),
              Succeeds());
  operator_.Save("a.csv", "208,17,basic,police");
  const Finished diff = operator_.Diff();
  EXPECT_THAT(diff, Exits(2, "--accept='REVERSES_CHANGE/208/*55#/1,NUMBER_WITHDRAWN/208/*55#'"));
  const std::string time = server_.Admin("ListRevisions").body["revisions"][0]["time"];
  EXPECT_THAT(diff.output,
              AllOf(HasSubstr("It came with revision 1 by \"127.0.0.1:"),
                    HasSubstr(" on " + time.substr(0, 10) + " at " + time.substr(11, 5) +
                              R"( UTC for "For the trial; see \x1b[31m")"),
                    Not(HasSubstr("\x1b"))));
}

TEST_F(SafeWrites, APlanSaysAllOfItAsData) {
  AddThePoliceAs1627();
  const Json plan = server_
                        .Admin("PlanChange", R"({"apply": {"policies": [
      {"network": {"mcc": "232"}, "non_3gpp_numbers": "PERMITTED"}]}})")
                        .body;
  EXPECT_EQ(plan["stores"], true);
  EXPECT_EQ(plan["changes"][0]["differences"].size(), 4);
  EXPECT_EQ(plan["changes"][0]["details"], Json::parse(R"([
      {"subject": "MARK", "kind": "ADD", "after": {"mark": {"network": "232", "basic": true}}},
      {"subject": "BASIC_LIST", "kind": "REMOVE", "digits": "1627", "in_answer": true,
       "before": {"number": {"digits": "1627", "categories": ["POLICE"]}}},
      {"subject": "NON_3GPP_NUMBERS", "kind": "CHANGE", "in_answer": true,
       "after": {"non_3gpp_numbers": "PERMITTED"}},
      {"subject": "BASIC_PLACEHOLDER", "kind": "ADD", "digits": "112", "in_answer": true,
       "after": {"number": {"digits": "112"}}}])"));
  const Json finding = plan["findings"].back();
  EXPECT_EQ(finding["network"], "232");
  EXPECT_EQ(finding["digits"], "1627");
  EXPECT_EQ(finding["advice"], "keep it unless it is out of service");
  EXPECT_FALSE(server_.Admin("PlanChange", R"({"apply": {}})").body.contains("stores"));
}

}  // namespace
}  // namespace enlist::testing
