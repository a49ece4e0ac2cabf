// The life of a change: reviewed, written as reviewed, and taken back.

#include <future>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tests/support/operator.h"
#include "tests/support/proxy.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

// By TS 24.008 10.5.3.13 and TS 24.301 9.9.3.37A: 112 or 911 with no category, and as plain sos
// that is valid in this network alone.
constexpr char kBasic112[] = "3404030011f2";
constexpr char kBasic911[] = "3404030019f1";
constexpr char kExtended112[] = "7a0005010211f200";
constexpr char kExtended911[] = "7a0005010219f100";

class Changes : public ::testing::Test {
 protected:
  Changes() {
    git_.Save("ch.csv", kSwiss);
    git_.Save("de.csv", "262,110,basic,police");
    EXPECT_THAT(git_.Apply(), Exits(0, "Stored as revision 1."));
  }

  Reply Hotfix(const std::string& method, const std::string& mcc, Json request) const {
    request["network"] = NetworkJson(mcc);
    return server_.Admin(method, request.dump());
  }
  Reply Add112(const std::string& mcc) const {
    return Hotfix("AddNumber", mcc, {{"number", {{"digits", "112"}}}, {"reason", "hotfix"}});
  }
  // What a handset that registered at `revision`, and has registered again now, makes of `digits`.
  Json Dial(const std::string& network, int revision, const std::string& digits) const {
    const Json steps = {{{"register", {{"network", NetworkJson(network)}, {"revision", revision}}}},
                        {{"register", {{"network", NetworkJson(network)}}}},
                        {{"dial", {{"digits", digits}}}}};
    return server_.Admin("SimulateHandset", Json{{"steps", steps}}.dump()).body["steps"][2];
  }

  static constexpr char kSwiss[] = "228,117,basic,police\n228,118,basic,fire";
  const Postgres postgres_;
  const std::string url_ = postgres_.NewStore();
  const Server server_{url_};
  const Operator git_{server_};
};

TEST_F(Changes, AreNotWrittenOverAColleaguesHotfixEvenIfThatWasUndone) {
  git_.Save("ch.csv", kSwiss + std::string("\n228,144,basic,ambulance"));
  const Finished reviewed = git_.Diff();
  ASSERT_THAT(reviewed, Exits(1, "228\n  + basic list: add 144 (AMBULANCE)\n"));
  ASSERT_THAT(Add112("208"), Succeeds());
  EXPECT_THAT(git_.Apply({PlanFlag(reviewed), "--prune"}), Exits(1, "ABORTED"));

  ASSERT_THAT(Add112("228"), Succeeds());
  EXPECT_THAT(git_.Apply({PlanFlag(reviewed)}), Exits(1, "revision 3 by"));
  ASSERT_THAT(git_.Run({"rollback", "2", "--yes"}), Exits(0, "revision 4"));
  EXPECT_THAT(git_.Apply({PlanFlag(reviewed)}), Exits(1, "for \"hotfix\", revision 4 by"));

  const Finished again = git_.Diff();
  ASSERT_THAT(Add112("232"), Succeeds());  // Another country leaves the plan as it is.
  EXPECT_THAT(git_.Apply({PlanFlag(again), "--reason=Ticket 7"}), Exits(0, "revision 6"));
  EXPECT_THAT(git_.Diff(), Exits(0, "no changes"));
  EXPECT_THAT(
      git_.Run({"history", "228"}),
      Exits(0, "reason: Ticket 7\n  through ApplyChange, plan 5-" + PlanFlag(again).substr(9)));
}

TEST_F(Changes, AreNotWrittenFromACutOffFileOrAgainAfterTheirRollback) {
  git_.Save("ch.csv", kSwiss + std::string("\n228,144,basic,ambulance\n228,112,basic,"));
  const std::string plan = PlanFlag(git_.Diff());
  git_.Save("ch.csv", kSwiss + std::string("\n228,144,basic,ambulance"));
  EXPECT_THAT(git_.Apply({plan}), Exits(1, "No revision has come since"));
  EXPECT_THAT(git_.Apply({}), Exits(1, "nothing is stored; to write this, add --plan=1-"));

  git_.Save("ch.csv", kSwiss + std::string("\n228,144,basic,ambulance\n228,112,basic,"));
  ASSERT_THAT(git_.Apply({plan}), Exits(0, "revision 2"));
  ASSERT_THAT(git_.Run({"rollback", "1", "--yes"}), Exits(0, "revision 3"));
  EXPECT_THAT(git_.Apply({plan}), Exits(1, "ABORTED"));
  EXPECT_THAT(git_.Run({"history"}), Exits(0, "back to revision 1"));
}

TEST_F(Changes, AreShownWholeThoughTheyAreRefusedAndOneIdAcceptsOneFinding) {
  std::string rows;
  for (int mnc = 0; mnc < 150; ++mnc)
    absl::StrAppendFormat(&rows, "310-%03d,4%03d,basic,\n", mnc, mnc);
  git_.Save("us.csv", rows);
  const Finished refused = git_.Diff({"--accept=UNKNOWN_NUMBER/310-000/4000"});
  EXPECT_THAT(refused, Exits(2, "300 changes in 150 networks, 149 doubts, 1 note"));
  EXPECT_THAT(refused, Exits(2, "! UNKNOWN_NUMBER/310-149/4149 (" + git_.Path("us.csv") +
                                    ": line 151) refuses"));
  EXPECT_THAT(refused, Exits(2, "refused for 149 doubts"));

  git_.Save("us.csv", "310,*4#1,basic,\n310,4002,basic,");
  const Finished two = git_.Apply();
  EXPECT_THAT(two, Exits(1, "--accept='UNKNOWN_NUMBER/310/*4#1,UNKNOWN_NUMBER/310/4002'"));
  WriteAll(git_.Path("accepted"), "# Ours\r\nUNKNOWN_NUMBER/310/*4#1 # A pager\r\n\r\n");
  const std::string file = "--accept_file=" + git_.Path("accepted");
  EXPECT_THAT(git_.Apply({"--yes", file}), Exits(1, "add --accept=UNKNOWN_NUMBER/310/4002\n"));
  EXPECT_THAT(git_.Apply({"--yes", file, "--accept=UNKNOWN_NUMBER/310"}),
              Exits(1, "is not a finding's id"));
  EXPECT_THAT(Execute({ENLIST_BINARY, "check", file, git_.folder()}),
              Exits(1, "--accept=UNKNOWN_NUMBER/310/4002\n"));
  EXPECT_THAT(git_.Apply({"--yes", file, "--accept=UNKNOWN_NUMBER/310/4002"}),
              Exits(0, "revision 2"));
  EXPECT_THAT(git_.Run({"history"}), Exits(0, "accepted UNKNOWN_NUMBER/310/*4#1\n"));
  EXPECT_THAT(Hotfix("AddNumber", "228", {{"number", {{"digits", "112"}}}, {"accept", {"112"}}}),
              FailsWith(Code::kInvalidArgument, "accept[0]"));
}

TEST_F(Changes, ThatShowInNoAnswerAreInThePlanAllTheSame) {
  git_.Save("de.csv", "262,110,basic,police\n262-01,110,basic,police");
  EXPECT_THAT(git_.Diff(),
              Exits(1, "262-01\n  + policy: create\n  + its own basic list: add 110 (POLICE)\n"));
  git_.Save("de.csv", "262,110,basic,police\n262-01,110,basic,police\n262-01,112,basic,");
  EXPECT_THAT(git_.Diff(),
              Exits(1, "add 112 (no category)\n  + its own basic list: add 110 (POLICE)\n"));
  ASSERT_EQ(postgres_.Sql("UPDATE enlist.numbers SET digits = '112' WHERE network = '262'").code,
            0);
  git_.Save("de.csv", "262,112,basic,police");
  EXPECT_THAT(git_.Diff(), Exits(1, "record the edit that was made in SQL"));
}

TEST_F(Changes, AreTakenBackFromHandsetsOnEveryReplica) {
  const Server running(url_);
  git_.Save("at.csv", "232,1627,basic,police");
  ASSERT_THAT(git_.Apply({"--yes", "--accept=UNKNOWN_NUMBER/232/1627"}), Exits(0, "revision 2"));
  EXPECT_THAT(git_.Run({"rollback", "1", "--yes"}),
              Exits(0, "+ basic list: add the placeholder 112"));

  Json after = Dial("232-01", 2, "1627");
  EXPECT_FALSE(after["call"].contains("urns")) << after;
  EXPECT_EQ(after["emergency_number_list"]["numbers"][0]["placeholder"], true);
  EXPECT_TRUE(Eventually([&] { return running.Get("232-01").Ies() == kBasic112; }));
  const Server peer("postgresql://" + NewAddress(), {"--peers=" + running.amf_address});
  for (const Server* server : {&server_, &peer}) {
    EXPECT_THAT(Execute({ENLIST_BINARY, "query", "232-01", "--server=" + server->amf_address}),
                Exits(0, "112     basic     urn:service:sos (placeholder)"));
  }

  const Server fresh(url_);
  EXPECT_EQ(fresh.Get("232-01").Ies(), kBasic112);
  EXPECT_EQ(Hotfix("GetPolicy", "232", {}).code, Code::kNotFound);
  EXPECT_EQ(fresh.Admin("ExportPolicies").body["policies"].size(), 2);
  EXPECT_EQ(fresh.Admin("GetStatus").body["countries"], 2);
  EXPECT_FALSE(
      Hotfix("PreviewLists", "232", {{"revision", 1}}).body.contains("emergency_number_list"));
  EXPECT_EQ(Hotfix("PreviewLists", "232", {{"revision", 3}})
                .body["emergency_number_list"]["numbers"][0]["placeholder"],
            true);
}

TEST_F(Changes, ThatMoveANumberOrGiveItAWrongServiceAreRolledBackAtTheFirstTry) {
  git_.Save("ch.csv", "228,118,basic,police\n228,117,extended,police");
  const Finished refused = git_.Apply();
  ASSERT_THAT(git_.Apply({"--yes", WordFrom(refused.output, "--accept=")}), Exits(0, "revision 2"));
  const Finished back = git_.Run({"rollback", "1", "--yes"});
  EXPECT_THAT(back, Exits(0, "would go to sos.fire; this restores revision 1\n"));
  EXPECT_THAT(server_.Get("228").Ies(), ::testing::EndsWith(kExtended112));
  EXPECT_FALSE(Dial("228-01", 2, "117").contains("in_both_lists"));

  git_.Save("ch.csv", kSwiss);
  EXPECT_THAT(git_.Apply({"--yes", "--prune"}), Exits(0, "no changes"));
  EXPECT_THAT(git_.Run({"history", "--number=117"}),
              Exits(0, "    - extended list: remove 117 (sos.police)\n\nrevision 2"));
  EXPECT_THAT(git_.Run({"history", "--number=117"}).output,
              ::testing::AllOf(HasSubstr("\n3 revisions"), Not(HasSubstr(" 118 ("))));
  EXPECT_THAT(git_.Run({"history", "--number=110"}),
              Exits(0, "\n1 revision\nA revision may have changed other numbers too."));
  EXPECT_THAT(git_.Apply({"--yes", "--drop_placeholders"}),
              Exits(1, "--accept=LIST_STAYS_ON_HANDSETS/228\n"));
}

TEST_F(Changes, ThatDeleteMuchAreNotRolledBackUnasked) {
  const Finished refused = git_.Run({"rollback", "0", "--yes"});
  EXPECT_THAT(refused, Exits(1, "add --accept=MANY_POLICIES_DELETED/228\n"));
  EXPECT_THAT(git_.Confirm({"rollback", "0", "--yes", "--countries=262"}), Exits(0, "revision 2"));
  EXPECT_EQ(server_.Get("262-01").Ies(), kBasic911);  // Germany's 112 has a service of its own.
  EXPECT_THAT(server_.Get("228").Ies(), HasSubstr("11f7"));
}

TEST_F(Changes, DropPlaceholdersInARevisionOfTheirOwn) {
  const Server running(url_);
  git_.Save("x.csv",
            "999-42-00007ed9d5a,1,extended,\n999-42-00007ed9d5a,112,extended,\n999-01,5,basic,"
            "\n999-01,6,extended,");
  ASSERT_THAT(git_.Apply(), Exits(0, "revision 2"));
  WriteAll(git_.Path("x.csv"), R"({"policies": [{"network": {"mcc": "999"}}]})");
  ASSERT_THAT(git_.Confirm({"apply", git_.folder(), "--yes", "--prune"}), Exits(0, "revision 3"));
  EXPECT_EQ(server_.Get("999-42-00007ed9d5a").Ies(), kExtended112);
  EXPECT_EQ(server_.Get("999-01").Ies(), absl::StrCat(kBasic112, " ", kExtended911));

  ASSERT_THAT(git_.Confirm({"apply", git_.folder(), "--yes", "--drop_placeholders"}),
              Exits(0, "revision 4"));
  EXPECT_TRUE(Eventually([&] { return running.Get("999-01").revision() == 4; }));
  EXPECT_EQ(running.Get("999-01").Ies() + Server(url_).Get("999-42-00007ed9d5a").Ies(), "");
  EXPECT_THAT(running.Log(), Not(HasSubstr("does not follow")));
  EXPECT_THAT(git_.Diff(), Exits(0, "no changes"));
  EXPECT_THAT(git_.Run({"history", "999"}), Exits(0, "999 placeholders: send none from now on"));
  EXPECT_THAT(git_.Confirm({"rollback", "2", "--yes"}), Exits(0, "revision 5"));
}

TEST_F(Changes, WhoseRequestIdIsKnownSayThatTheyAreAReplay) {
  const std::string request =
      R"({"rollback": {"revision": 0, "network": {"mcc": "262"}, "request_id": "a", "accept": ["NUMBER_WITHDRAWN/262/110"]}})";
  EXPECT_FALSE(server_.Admin("ApplyChange", request).body.contains("replayed"));
  const Reply again = server_.Admin("ApplyChange", request);
  EXPECT_EQ(again.revision(), 2);
  EXPECT_EQ(again.body["replayed"], true);
  EXPECT_TRUE(server_.Logs("ApplyChange (replay, so nothing is stored) by"));
}

TEST_F(Changes, OfRacingWritersStoreExactlyWhatEachDiffShowed) {
  const Server second(url_), third(url_);
  const auto race = [](const Server& server, const std::string& digits) {
    const Operator writer(server);
    std::map<std::string, Json> shown;  // By revision.
    for (int i = 0; i < 12; ++i) {
      // By code, since a writer cannot know whose number it replaces.
      WriteAll(writer.Path("a.json"), absl::StrFormat(R"({"accept_findings": ["NUMBER_WITHDRAWN"],
          "policies": [{"network": {"mcc": "001"},
                        "numbers": [{"digits": "%s%d"}, {"digits": "112"}]}]})",
                                                      digits, i));
      const Json plan =
          Json::parse(Execute({"sh", "-c", R"("$@" 2> /dev/null)", "sh", ENLIST_BINARY, "diff",
                               "--json", "--admin=" + server.admin_address, writer.folder()})
                          .output);
      const Finished applied = writer.Apply({"--plan=" + plan["id"].get<std::string>()});
      EXPECT_THAT(applied, ::testing::AnyOf(Exits(0, "Stored"), Exits(1, "the plan is not")));
      if (applied.code == 0)
        shown[WordFrom(applied.output, "as revision ").substr(12)] =
            plan["changes"][0]["differences"];
    }
    return shown;
  };
  auto theirs = std::async(std::launch::async, race, std::cref(second), "7");
  std::map<std::string, Json> shown = race(third, "8");
  shown.merge(theirs.get());

  Json revisions =
      server_.Admin("ListRevisions", R"({"network": {"mcc": "001"}, "page_size": 100})")
          .body["revisions"];
  ASSERT_EQ(revisions.size(), shown.size());
  ASSERT_GE(shown.size(), 12);
  for (Json& revision : revisions) {
    Json& change = revision["changes"][0];
    const auto line = [](const char* verb, Json& policy) {
      return absl::StrCat("basic list: ", verb, " ",
                          policy["numbers"][0]["digits"].get<std::string>(), " (no category)");
    };
    const Json stored = change.contains("before")
                            ? Json{line("remove", change["before"]), line("add", change["after"])}
                            : Json{"policy: create", line("add", change["after"]),
                                   "basic list: add 112 (no category)"};
    EXPECT_EQ(shown[revision["revision"].get<std::string>() + "."], stored);
  }
}

TEST_F(Changes, OfTheWholeWorldTakeNoRoundTripForEachCountry) {
  const Proxy link(postgres_.address());
  const Server counted(link.Url());
  const Operator writer(counted);
  for (const char* list : {"numbers", "extended_numbers"}) {  // The second moves each number.
    Json world = {{"accept_findings", {"UNKNOWN_COUNTRY", "UNKNOWN_NUMBER", "LEAVES_BASIC_LIST"}}};
    for (int mcc = 500; mcc < 900; ++mcc) {
      world["policies"].push_back(
          {{"network", NetworkJson(absl::StrCat(mcc))}, {list, {{{"digits", "7"}}}}});
    }
    WriteAll(writer.Path("world.json"), world.dump());
    // Its syncs go on meanwhile, at a dozen round trips each half second, so try until it was
    // quick.
    EXPECT_TRUE(Eventually([&] {
      const size_t before = link.round_trips();
      return writer.Diff().code == 1 && link.round_trips() - before < 200;
    }));
    ASSERT_THAT(writer.Apply(), Exits(0, "Stored"));
  }
}

TEST_F(Changes, TooLargeForOnePlanAreRefusedWithTheWayOut) {
  const Json request = {{"apply", InheritingTheLargestLists(7000)}};
  EXPECT_THAT(server_.Admin("PlanChange", request.dump()),
              FailsWith(Code::kResourceExhausted, "--countries"));
}

}  // namespace
}  // namespace enlist::testing
