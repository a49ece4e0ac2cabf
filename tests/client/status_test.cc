// What `enlist status` says of an AMF. Each scenario runs against both clients, with real servers.

#include "absl/strings/str_join.h"
#include "tests/client/fixture.h"
#include "tests/client/probe.h"
#include "tests/support/operator.h"
#include "tests/support/proxy.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;

const std::string kBareAccept = "7e00420101";

class Seen : public ServerTest, public ::testing::WithParamInterface<Language> {
 protected:
  void SetUp() override {
    SKIP_WITHOUT(GetParam());
    ASSERT_THAT(Set("262", kPolice), Succeeds());
  }

  Probe Start(const std::string& name, const std::string& more = "") const {
    return {GetParam(), "servers=" + server_.amf_address + " name=" + name + " " + more};
  }

  // The AMFs' lines, as "CURRENT  a, LOST  b".
  std::string States() const {
    Words lines = absl::StrSplit(noc_.Run({"status"}).output, '\n');
    std::erase_if(lines, [](const std::string& line) {
      return line.find("  ") == 0 || !absl::StrContains(line, "  ");
    });
    return absl::StrJoin(lines, ", ");
  }
  ::testing::AssertionResult ComeToBe(const std::string& states) const {
    if (Eventually([&] { return States() == states; }, std::chrono::seconds(60)))
      return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << noc_.Run({"status"}).output;
  }
  ::testing::AssertionResult ComesToSay(const std::string& text) const {
    if (Eventually([&] { return absl::StrContains(noc_.Run({"status"}).output, text); }))
      return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << noc_.Run({"status"}).output;
  }
  // As if every report so far had come that much earlier.
  void LetPass(const std::string& time) const {
    ASSERT_EQ(postgres_
                  .Sql("UPDATE enlist.clients SET written = pg_current_xact_id()::xid, since = "
                       "since - interval '" +
                       time + "', seen = seen - interval '" + time + "'")
                  .code,
              0);
  }

  // The operator asks another replica than the one that the AMFs follow.
  Server other_{url_};
  const Operator noc_{other_};
  const TempDir directory_;
};

INSTANTIATE_TEST_SUITE_P(, Seen, ::testing::Values(Language::kC, Language::kGo), NameOfLanguage);

TEST_P(Seen, CurrentThroughAChangeAndItsRollback) {
  EXPECT_THAT(noc_.Run({"status"}), Exits(0, "Revision 1: 0 AMFs current"));
  EXPECT_THAT(noc_.Run({"status", "--wait=0"}), Exits(1, "no AMF has reported"));
  Probe amf = Start("a");
  EXPECT_THAT(noc_.Run({"status", "--wait=30s"}), Exits(0, "CURRENT  a\n  revision 1, seen "));
  EXPECT_THAT(noc_.Run({"status", "--expect=2"}), Exits(1, "1 current of 2 expected"));

  noc_.Save("de.csv", "262,110,basic,fire\n999-42-00007ed9d5a,1234,extended,");
  EXPECT_THAT(noc_.Confirm({"apply", noc_.folder(), "--yes", "--wait=30s"}),
              Exits(0, "Revision 2: 1 AMF current, 0 behind"));
  EXPECT_EQ(amf.Ask("add 262 01 " + kBareAccept + " 9"), kBareAccept + kFireIe);
  EXPECT_THAT(noc_.Confirm({"rollback", "1", "--yes", "--wait=30s"}),
              Exits(0, "Revision 3: 1 AMF current"));
  EXPECT_EQ(amf.Ask("add 262 01 " + kBareAccept + " 9"), kBareAccept + kPoliceIe);
  EXPECT_EQ(amf.Ask("add 262 01 7e004403 9"), "7e004403");
  EXPECT_TRUE(ComesToSay("accepts: 2 added, 0 with no policy, 0 failed"));
}

TEST_P(Seen, FrozenIsBehindThenLostAndComesBack) {
  Probe amf = Start("a"), beside = Start("b");
  ASSERT_TRUE(ComeToBe("CURRENT  a, CURRENT  b"));
  amf.Signal(SIGSTOP);
  noc_.Save("de.csv", "262,110,basic,fire");
  const Finished applied = noc_.Confirm({"apply", noc_.folder(), "--yes", "--wait=1s"});
  EXPECT_THAT(applied, Exits(1, "is not confirmed: behind: a"));
  EXPECT_THAT(applied.output, HasSubstr("The write is stored, as revision 2"));
  EXPECT_TRUE(ComeToBe("LOST  a, CURRENT  b"));  // By the real clock, which b must keep up with.
  EXPECT_THAT(noc_.Run({"status", "--wait=0"}), Exits(1, "is not confirmed: lost: a\n"));
  amf.Signal(SIGCONT);
  EXPECT_THAT(noc_.Run({"status", "--wait=60s", "--expect=2"}), Exits(0, "2 AMFs current"));
}

TEST_P(Seen, KilledIsLostThroughRestartsOfTheReplicasUntilItIsForgotten) {
  Probe amf = Start("a");
  ASSERT_TRUE(ComeToBe("CURRENT  a"));
  amf.Kill();
  for (Server* replica : {&server_, &other_}) {
    replica->Stop(SIGKILL);
    replica->Start();
  }
  LetPass("400 days");
  EXPECT_EQ(States(), "LOST  a");
  EXPECT_THAT(noc_.Run({"status", "--forget=b"}), Exits(1, "no AMF is called \"b\""));
  EXPECT_THAT(noc_.Run({"status", "--forget=a"}),
              Exits(0, "Forgot 1 AMF called a.\nRevision 1: 0 AMFs"));
}

TEST_P(Seen, ClosedIsGone) {
  Probe amf = Start("a");
  ASSERT_TRUE(ComeToBe("CURRENT  a"));
  amf.Close();
  EXPECT_TRUE(ComeToBe(""));
  LetPass("31 s");
  EXPECT_EQ(States(), "");
}

TEST_P(Seen, ClosedWithNoStreamIsGoneToo) {
  Probe amf(GetParam(), "name=a database_id=11111111-1111-1111-1111-111111111111 servers=" +
                            server_.amf_address + "," + other_.amf_address);
  ASSERT_TRUE(ComeToBe("BEHIND  a"));
  server_.Stop();
  amf.Close();
  EXPECT_TRUE(ComeToBe(""));
}

TEST_P(Seen, ClosedBesideHungReplicasIsGoneToo) {
  const std::string silent = NewAddress();
  const Socket listener(ListenOn(silent));
  Probe amf(GetParam(), absl::StrCat("name=a servers=", server_.amf_address, ",", silent, ",",
                                     other_.amf_address));
  ASSERT_TRUE(ComeToBe("CURRENT  a"));
  server_.process().Signal(SIGSTOP);
  amf.Close();
  server_.Stop(SIGKILL);
  EXPECT_TRUE(ComeToBe(""));
}

TEST_P(Seen, RestartedUnderItsNameReplacesItsLostSelf) {
  Probe amf = Start("a");
  ASSERT_TRUE(ComeToBe("CURRENT  a"));
  amf.Kill();
  server_.Stop();  // With that, all that it has reported is stored.
  server_.Start();
  LetPass("31 s");
  ASSERT_EQ(States(), "LOST  a");
  const Probe again = Start("a");
  EXPECT_TRUE(ComeToBe("CURRENT  a"));
}

TEST_P(Seen, TwoWithOneNameAreTwoAndNeitherHidesTheOther) {
  Probe first = Start("a");
  ASSERT_TRUE(ComeToBe("CURRENT  a"));
  const Probe second = Start("a");
  ASSERT_TRUE(ComeToBe("CURRENT  a, CURRENT  a"));
  ConfirmSet("262", kFire);
  ASSERT_THAT(noc_.Run({"status", "--wait=30s", "--expect=2"}), Exits(0, "Revision 2"));
  first.Kill();
  EXPECT_TRUE(Eventually([&] {
    LetPass("31 s");
    ConfirmSet("262", server_.Get("262").Ies() == kFireIe ? kPolice : kFire);
    return Eventually([&] { return States() == "LOST  a, CURRENT  a"; }, std::chrono::seconds(5));
  }));
  EXPECT_THAT(noc_.Run({"status", "--forget=a"}), Exits(0, "Forgot 1 AMF"));
  EXPECT_EQ(States(), "CURRENT  a");
}

TEST_P(Seen, StartedFromItsCacheInAnOutageIsSeenOnceThatEnds) {
  const std::string cache = "cache_file=" + directory_ / "cache";
  ASSERT_TRUE(Start("a", cache).ComesToSend(kPoliceIe));
  ASSERT_TRUE(ComeToBe(""));
  server_.Stop();
  Probe amf = Start("a", cache);
  EXPECT_EQ(amf.Ask("add 262 01 " + kBareAccept + " 9"), kBareAccept + kPoliceIe);
  noc_.Save("de.csv", "262,110,basic,fire");
  EXPECT_THAT(noc_.Confirm({"apply", noc_.folder(), "--yes", "--wait=1s"}),
              Exits(1, "no AMF has reported"));
  server_.Start();
  EXPECT_THAT(noc_.Run({"status", "--wait=30s"}), Exits(0, "CURRENT  a\n  revision 2"));
  EXPECT_TRUE(ComesToSay("accepts: 1 added"));
}

TEST_P(Seen, ThatTakesNoTableIsBehindAndSaysWhy) {
  Probe amf = Start("a", "database_id=11111111-1111-1111-1111-111111111111");
  EXPECT_EQ(amf.Ask("add 262 01 " + kBareAccept + " 9"), kBareAccept);
  EXPECT_TRUE(ComesToSay("BEHIND  a\n  no table"));
  EXPECT_TRUE(ComesToSay("11111111-1111-1111-1111-111111111111") && ComesToSay("1 failed"));
  EXPECT_TRUE(amf.Logs("in 262-01, an accept got no lists, because there is no table yet"));
}

TEST_P(Seen, AfterARestoreThatReusesARevisionOnlyTheContentCounts) {
  Probe gone = Start("gone");
  ASSERT_TRUE(ComeToBe("CURRENT  gone"));
  ASSERT_EQ(
      Execute({Postgres::Program("pg_dump"), "--clean", "-f", directory_ / "dump", url_}).code, 0);
  gone.Close();
  ASSERT_TRUE(ComeToBe(""));
  ConfirmSet("262", kFire);
  Probe amf = Start("a");
  ASSERT_THAT(noc_.Run({"status", "--wait=30s"}), Exits(0, "CURRENT  a\n  revision 2"));
  amf.Signal(SIGSTOP);
  server_.Stop();
  const std::string its_row =
      postgres_
          .Sql(
              "SELECT format('%L, %s, now(), now(), pg_current_xact_id()::xid, false, %L', id, "
              "sequence, report) "
              "FROM enlist.clients WHERE NOT closed AND length(id) = 16")
          .output;

  const Finished restored = Execute({Postgres::Program("psql"), "-X1", "-vON_ERROR_STOP=1", url_,
                                     "-c", "LOCK enlist.migrations", "-f", directory_ / "dump"});
  ASSERT_EQ(restored.code, 0) << restored.output;
  EXPECT_TRUE(ComesToSay("Revision 1: 0 AMFs current, 0 behind, 0 lost"));
  server_.Start();
  ASSERT_EQ(ConfirmSet("262", R"({"numbers": [{"digits": "112"}]})").revision(), 2);
  // Its last report arrives late, and is of the first revision 2.
  ASSERT_EQ(postgres_.Sql("INSERT INTO enlist.clients VALUES (" + its_row + ")").code, 0);
  EXPECT_THAT(noc_.Run({"status", "--wait=0"}), Exits(1, "BEHIND  a\n  revision 2"));
  amf.Signal(SIGCONT);
  EXPECT_THAT(noc_.Run({"status", "--wait=60s"}), Exits(0, "CURRENT  a\n  revision 2"));
  EXPECT_EQ(amf.BasicList(), "3404030011f2");
}

TEST_P(Seen, BufferWithNoRoomFailsInCAndGrowsInGo) {
  Probe amf = Start("a");
  ASSERT_TRUE(amf.ComesToSend(kPoliceIe));
  const bool grows = GetParam() == Language::kGo;
  for (int i = 0; i < 500; ++i)
    ASSERT_EQ(amf.Ask("add 262 01 " + kBareAccept + " 0"), kBareAccept + (grows ? kPoliceIe : ""));
  if (grows) {
    EXPECT_TRUE(ComesToSay("500 added, 0 with no policy, 0 failed"));
    return;
  }
  EXPECT_TRUE(
      ComesToSay("0 added, 0 with no policy, 500 failed\n  error: in 262-01, an accept got no "
                 "lists, because its buffer has no room"));
  EXPECT_TRUE(ComesToSay("Failing to add the lists: 1 AMF."));
  EXPECT_THAT(noc_.Run({"status", "--wait=0"}), Exits(1, "failing to add the lists: a\n"));
  EXPECT_TRUE(Eventually([&] { return other_.Metric("enlist_failing_clients") == 1; }));
  amf.Close();
  EXPECT_THAT(std::ranges::count(amf.Log(), '\n'),
              ::testing::AllOf(::testing::Ge(2), ::testing::Le(4)))
      << amf.Log();
}

TEST_P(Seen, NetworkWithNoPolicyIsNamed) {
  Probe amf = Start("a");
  ASSERT_TRUE(amf.ComesToSend(kPoliceIe));
  EXPECT_EQ(amf.Ask("add 228 01 " + kBareAccept + " 9"), kBareAccept);
  EXPECT_EQ(amf.Ask("add 310 410 " + kBareAccept + " 9"), kBareAccept);
  EXPECT_TRUE(ComesToSay("0 added, 2 with no policy (last in 310-410), 0 failed"));
  EXPECT_TRUE(Eventually([&] { return other_.Metric("enlist_clients_without_policy") == 1; }));
  EXPECT_EQ(amf.Ask("add 262 01 " + kBareAccept + " 9"), kBareAccept + kPoliceIe);
  EXPECT_TRUE(Eventually([&] { return other_.Metric("enlist_clients_without_policy") == 0; }));
}

TEST_P(Seen, FailureForLackOfATableEndsWhenItArrives) {
  server_.Stop();
  Probe amf = Start("a");
  EXPECT_EQ(amf.Ask("add 262 01 " + kBareAccept + " 9"), kBareAccept);
  server_.Start();
  EXPECT_THAT(noc_.Run({"status", "--wait=30s"}), Exits(0, "1 failed\n\n"));
}

TEST_P(Seen, KilledStaysLostWhenTheClockStepsBack) {
  Probe amf = Start("a");
  ASSERT_TRUE(ComeToBe("CURRENT  a"));
  amf.Kill();
  server_.Stop();  // With that, all that it has reported is stored.
  LetPass("-1 hour");
  EXPECT_THAT(noc_.Run({"status", "--wait=0"}), Exits(1, "lost: a"));
  LetPass("1 hour");  // The clock comes to the time of its last report again.
  EXPECT_THAT(noc_.Run({"status", "--wait=0"}), Exits(1, "lost: a"));
}

TEST_P(Seen, KilledAndItsRestartDoNotCountAsTwo) {
  Probe amf = Start("a");
  ASSERT_TRUE(ComeToBe("CURRENT  a"));
  amf.Kill();
  const Probe again = Start("a");
  ASSERT_TRUE(Eventually([&] { return other_.Admin("ListClients").body["clients"].size() == 2; }));
  EXPECT_THAT(noc_.Run({"status", "--expect=2"}), Exits(1, "current of 2 expected"));
}

TEST_P(Seen, CutMessageAndTheCoresOwnListsAreLogged) {
  ConfirmSet("228", R"({"extended_numbers": [{"digits": "110"}]})");
  Probe amf = Start("a");
  ASSERT_TRUE(Eventually([&] { return amf.status().revision == 2; }));
  EXPECT_EQ(amf.Ask("add 262 01 " + kBareAccept + kFireIe + " 9"), kBareAccept + kPoliceIe);
  EXPECT_TRUE(amf.Logs("in 262-01, Enlist's list replaced one of the core's own"));
  EXPECT_EQ(amf.Ask("add 228 01 " + kBareAccept + kFireIe + " 9"),
            kBareAccept + "7a0005000211f000");
  EXPECT_TRUE(amf.Logs("in 228-01, the core's own list was dropped"));
  EXPECT_EQ(amf.Ask("add 262 01 " + kBareAccept + "54 9"), kBareAccept + "54");
  EXPECT_TRUE(amf.Logs("in 262-01, an accept got no lists, because it is cut short"));
  EXPECT_TRUE(ComesToSay("2 added, 0 with no policy, 1 failed"));
}

TEST_P(Seen, ThroughAnotherReplicaIfItsOwnCannotStoreReports) {
  Proxy proxy(postgres_.address());
  const Server cut_off(proxy.Url(), {"--peers=" + server_.amf_address});
  proxy.SetBlackHole(true);
  ASSERT_TRUE(Eventually([&] { return cut_off.Metric("enlist_reports_failing") == 1; }));
  Probe amf(GetParam(), "name=a servers=" + cut_off.amf_address + "," + server_.amf_address);
  EXPECT_TRUE(amf.Logs(cut_off.amf_address));
  ConfirmSet("262", kFire);
  const Finished status = noc_.Run({"status", "--wait=30s"});
  EXPECT_THAT(status, Exits(0, "Revision 2: 1 AMF current, 0 behind, 0 lost.\n"));
  EXPECT_THAT(status.output, ::testing::Not(HasSubstr("Not known")));  // The peer is no AMF.
  proxy.SetBlackHole(false);
}

}  // namespace
}  // namespace enlist::testing
