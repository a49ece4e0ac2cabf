// Which table a follower keeps. Each scenario runs against both clients, with real servers.
//
// Those that only wait for a table to go stale are unit tests, on a fake clock.

#include <sys/stat.h>

#include <list>

#include "absl/strings/str_cat.h"
#include "tests/client/fixture.h"
#include "tests/client/probe.h"
#include "tests/support/authority.h"
#include "tests/support/proxy.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;

class Scenario : public ServerTest, public ::testing::WithParamInterface<Language> {
 protected:
  void SetUp() override {
    SKIP_WITHOUT(GetParam());
    ASSERT_THAT(Set("262", kPolice), Succeeds());
  }

  Probe Connect(const std::string& servers, const std::string& more = "") const {
    return {GetParam(), absl::StrCat("servers=", servers, " ", more)};
  }

  // A replica that has revision 1, and will never learn of another.
  Server& CutOffReplica() {
    Server& replica = cut_off_.emplace(proxy_.Url());
    proxy_.SetBlackHole(true);
    return replica;
  }

  std::string IdOf(const std::string& database) const {
    return postgres_.Sql("SELECT id FROM enlist.store", database).output;
  }

  const TempDir directory_;
  const std::string cache_ = "cache_file=" + directory_ / "cache";
  Proxy proxy_{postgres_.address()};
  std::optional<Server> cut_off_;
};

INSTANTIATE_TEST_SUITE_P(, Scenario, ::testing::Values(Language::kC, Language::kGo),
                         NameOfLanguage);

TEST_P(Scenario, LeavesAReplicaThatHasLostItsDatabase) {
  const Server lost(proxy_.Url());
  Probe probe = Connect(lost.amf_address + "," + server_.amf_address);
  ASSERT_TRUE(probe.ComesToSend(kPoliceIe));
  proxy_.SetBlackHole(true);
  ConfirmSet("262", kFire);
  EXPECT_TRUE(probe.ComesToSend(kFireIe));
  EXPECT_TRUE(Eventually([&] { return probe.status().error.empty(); }));
  EXPECT_TRUE(Eventually([&] { return probe.status().age_ms < 10'000; }));
}

TEST_P(Scenario, DoesNotGoBackToAnOlderTable) {
  const Server& old = CutOffReplica();
  ConfirmSet("262", kFire);
  Probe probe = Connect(server_.amf_address + "," + old.amf_address);
  ASSERT_TRUE(probe.ComesToSend(kFireIe));
  server_.Stop(SIGKILL);
  EXPECT_TRUE(probe.Logs(old.amf_address));
  EXPECT_EQ(probe.BasicList(), kFireIe);
}

TEST_P(Scenario, RefusesAnotherDatabaseAndSaysHowToConfirmIt) {
  const Server empty(postgres_.NewStore("empty"));
  Probe probe = Connect(server_.amf_address + "," + empty.amf_address);
  ASSERT_TRUE(probe.ComesToSend(kPoliceIe));
  server_.Stop(SIGKILL);
  EXPECT_TRUE(probe.ComesToHaveError(IdOf("empty")) && probe.Logs(IdOf("empty")));
  EXPECT_EQ(probe.BasicList(), kPoliceIe);
  for (const std::string& text : {probe.status().error, probe.Log()}) {
    EXPECT_THAT(text,
                AllOf(HasSubstr(IdOf("enlist")), HasSubstr("--database_id=" + IdOf("empty"))));
  }
}

TEST_P(Scenario, FindsTheReplicaWithATableBehindANameWithSeveralAddresses) {
  if (Execute({"unshare", "--map-root-user", "--mount", "true"}).code != 0) {
    GTEST_SKIP() << "skipped: a hosts file of its own needs a mount namespace";
  }
  const std::pair<std::string, std::string> good = absl::StrSplit(server_.amf_address, ':');
  std::string hosts;
  std::list<Server> without_table;
  for (const char* first_octets : {"127.100", "127.101"}) {
    const std::string host = first_octets + good.first.substr(good.first.find('.', 4));
    without_table.emplace_back("host=/nonexistent",
                               Words{absl::StrCat("--listen=", host, ":", good.second)},
                               Server::Until::kListening);
    absl::StrAppend(&hosts, host, " replicas.test\n");
  }
  WriteAll(directory_ / "hosts", absl::StrCat(hosts, good.first, " replicas.test\n"));
  for (int i = 0; i < 5; ++i) {
    Probe probe({"env", "RESOLV_MULTI=on", "unshare", "--map-root-user", "--mount", "sh", "-c",
                 R"(mount --bind "$0" /etc/hosts && exec "$@")", directory_ / "hosts",
                 ProbeProgram(GetParam())},
                "servers=replicas.test:" + good.second);
    ASSERT_TRUE(probe.ComesToSend(kPoliceIe));
    EXPECT_LE(std::ranges::count(probe.Log(), '\n'), 3);  // Each address once.
  }
}

TEST_P(Scenario, FollowsARestoreToAnOlderRevisionOnItsStreamAndOnANewOne) {
  ASSERT_EQ(
      Execute({Postgres::Program("pg_dump"), "--clean", "-f", directory_ / "dump", url_}).code, 0);
  Probe probe = Connect(server_.amf_address);
  for (const bool restart : {false, true}) {
    ASSERT_EQ(ConfirmSet("262", kFire).revision(), 2);
    ASSERT_TRUE(probe.ComesToSend(kFireIe));
    if (restart) server_.Stop(SIGKILL);
    // A replica reads this table first, so the lock keeps the two from a deadlock.
    const Finished restored = Execute({Postgres::Program("psql"), "-X1", "-vON_ERROR_STOP=1", url_,
                                       "-c", "LOCK enlist.migrations", "-f", directory_ / "dump"});
    ASSERT_EQ(restored.code, 0) << restored.output;
    if (restart) server_.Start();
    EXPECT_TRUE(probe.ComesToSend(kPoliceIe));
    EXPECT_TRUE(Eventually([&] { return probe.status().revision == 1; }));
  }
}

TEST_P(Scenario, FollowsAConfirmedSwitchAndIsNotLedBackByAReplicaOfTheOldDatabase) {
  const std::string url = postgres_.NewStore("other");
  Server other(url, {"--database_id=" + IdOf("other")});
  const Server left(proxy_.Url(), {"--database_id=" + IdOf("enlist")});
  Probe probe = Connect(left.amf_address + "," + other.amf_address);
  ASSERT_TRUE(probe.ComesToSend(kPoliceIe));
  proxy_.SetBlackHole(true);
  ASSERT_TRUE(probe.ComesToSend("-"));

  other.Stop(SIGKILL);
  // By then its table has been stale for two rounds of the servers.
  EXPECT_TRUE(
      Eventually([&] { return probe.BasicList() != "-" || probe.status().age_ms > 14'000; }));
  EXPECT_EQ(probe.BasicList(), "-");
}

TEST_P(Scenario, IsNotLedBackByATableFromAClockThatWasAheadAndCanLeaveIt) {
  // The database's clock is an hour ahead for one role.
  ASSERT_EQ(postgres_
                .Sql(R"(CREATE ROLE early LOGIN SUPERUSER; ALTER FUNCTION now RENAME TO true_now;
      CREATE FUNCTION pg_catalog.now() RETURNS timestamptz STABLE
        RETURN true_now() + (current_user = 'early')::int * interval '1 hour')")
                .code,
            0);
  const Server wrong(proxy_.Url() + "?user=early");
  proxy_.SetBlackHole(true);
  Server good(url_, {"--peers=" + wrong.amf_address, "--snapshot_path=" + directory_ / "snapshot"});
  ConfirmSet("262", kFire);
  Probe of_good = Connect(good.amf_address + "," + wrong.amf_address);
  ASSERT_TRUE(of_good.ComesToSend(kFireIe));
  postgres_.Stop();
  Probe of_wrong = Connect(wrong.amf_address + "," + good.amf_address);

  EXPECT_TRUE(of_wrong.ComesToSend(kFireIe));
  EXPECT_TRUE(good.Logs("is older than"));
  EXPECT_EQ(good.Get("262").Ies(), kFireIe);
  good.Stop();
  EXPECT_TRUE(of_good.Logs(wrong.amf_address));
  EXPECT_EQ(of_good.BasicList(), kFireIe);
  good.Start();
  EXPECT_EQ(good.Get("262").Ies(), kFireIe);
}

TEST_P(Scenario, KeepsTheOtherIe34OfRelease17) {
  Probe probe = Connect(server_.amf_address);
  ASSERT_TRUE(probe.ComesToSend(kPoliceIe));
  const std::string spliced = absl::StrCat("7e004201015e0106", kPoliceIe, "510101340101");
  EXPECT_EQ(probe.Ask("splice 262 01 7e004201015e0106510101340101"), "ok " + spliced);
  const Finished decoded =
      Execute({"sh", "-c", R"(echo "$1" | "$0" decode)", ENLIST_BINARY, spliced});
  EXPECT_THAT(decoded.output,
              AllOf(HasSubstr("sos.police"), ::testing::Not(HasSubstr("Violation"))));
}

TEST_P(Scenario, NamesTheServerToTlsWithoutItsPort) {
  WriteAll(directory_ / "ca", Authority().cert());
  // Loopback's own address is shared with other tests, so the port comes from this process's id.
  const std::string port = absl::StrCat(":", 10'000 + getpid() % 10'000);
  const int listener = ListenOn("127.0.0.1" + port);
  const Probe probe = Connect("localhost" + port, "ca_file=" + directory_ / "ca");
  const std::string before_the_name =
      Socket(accept(listener, nullptr, nullptr)).ReadUntil("localhost");
  close(listener);
  EXPECT_EQ(before_the_name.back(), sizeof "localhost" - 1) << "that is the name's length";
}

TEST_P(Scenario, NamesTheTlsSettingThatIsMissingOrWrong) {
  const MutualTls tls, other;
  Server secure(url_, tls.Flags());
  const std::pair<std::string, const char*> cases[] = {
      {"", "it may need TLS: set ca_file"},
      {tls.Trust(), "need a certificate: set cert_file and key_file"},
      {other.Trust() + " " + tls.Identity(), "it may not fit ca_file"},
      {tls.Trust() + " " + other.Identity(), "not trust cert_file"}};
  for (const auto& [settings, advice] : cases) {
    Probe probe = Connect(secure.amf_address, settings);
    EXPECT_TRUE(probe.Logs(advice) && probe.ComesToHaveError(advice)) << advice;
  }
  EXPECT_TRUE(Connect(secure.amf_address, tls.Settings()).ComesToSend(kPoliceIe));
}

TEST_P(Scenario, NamesTheTlsSettingWhenItsServerComesBackWithTls) {
  Probe probe = Connect(server_.amf_address);
  ASSERT_TRUE(probe.ComesToSend(kPoliceIe));
  server_.Stop();
  const MutualTls tls;
  const Server secure(url_, WithFlags(tls.Flags(), {"--listen=" + server_.amf_address}));
  EXPECT_TRUE(probe.Logs("set ca_file"));
}

TEST_P(Scenario, DoesNotBlameTlsForAReplicaWithNoTable) {
  const Server not_ready("host=/nonexistent", {}, Server::Until::kListening);
  const Probe probe = Connect(not_ready.amf_address);
  ASSERT_TRUE(probe.Logs("neither its database nor a snapshot"));
  EXPECT_THAT(probe.Log(), ::testing::Not(HasSubstr("ca_file")));
}

TEST_P(Scenario, DoesNotFetchATableThatItWillNotTake) {
  const Server other(postgres_.NewStore("other"));
  ASSERT_THAT(LoadTheLargestLists(other, 2000), Succeeds());
  const Proxy counter(other.amf_address);
  Probe probe =
      Connect(counter.address() + "," + server_.amf_address, "database_id=" + IdOf("enlist"));
  ASSERT_TRUE(probe.ComesToSend(kPoliceIe));
  EXPECT_THAT(counter.octets_from_server(),
              ::testing::AllOf(::testing::Gt(0), ::testing::Lt(1 << 20)));  // Of 10 MB.
}

TEST_P(Scenario, RestartsWithNoServerFromItsOwnCacheAndFromTheOtherClients) {
  SKIP_WITHOUT(Language::kGo);
  ASSERT_THAT(LoadTheLargestLists(server_, 50), Succeeds());
  Probe writer = Connect(server_.amf_address, cache_);
  ASSERT_TRUE(writer.ComesToSend(kPoliceIe));
  ConfirmSet("262", kFire);
  ASSERT_TRUE(writer.ComesToSend(kFireIe));
  const std::string large = writer.Ask("lookup 440 049 - 3gpp -");
  writer.Close();
  server_.Stop(SIGKILL);

  for (const Language language : {Language::kC, Language::kGo}) {
    Probe reader(language, absl::StrCat("servers=", server_.amf_address, " ", cache_));
    EXPECT_EQ(reader.BasicList(), kFireIe);
    EXPECT_EQ(reader.Ask("lookup 440 049 - 3gpp -"), large);
    EXPECT_TRUE(reader.status().ready && !reader.status().connected);
  }
  const Server from_cache("host=/nonexistent", {"--snapshot_path=" + directory_ / "cache"});
  EXPECT_EQ(from_cache.Get("262-01").Ies(), kFireIe);
}

TEST_P(Scenario, ACachedTableGivesWayToNeitherAnOlderOneNorAnotherDatabases) {
  const Server& old = CutOffReplica();
  const Server empty(postgres_.NewStore("empty"));
  ConfirmSet("262", kFire);
  ASSERT_TRUE(Connect(server_.amf_address, cache_).ComesToSend(kFireIe));
  Probe probe = Connect(old.amf_address + "," + empty.amf_address, cache_);
  EXPECT_TRUE(probe.ComesToHaveError(IdOf("empty")));
  EXPECT_EQ(probe.BasicList(), kFireIe);
}

TEST_P(Scenario, ADamagedOrForeignCacheIsReportedAndReplaced) {
  const std::string foreign = ReadAll(ENLIST_SOURCE_DIR "/tests/released/0.1.0/snapshot");
  for (const std::string& content :
       {foreign, foreign.substr(0, 200), std::string("amf:\n"), std::string()}) {
    WriteAll(directory_ / "cache", content);
    const std::string settings = cache_ + " database_id=" + IdOf("enlist");
    Probe alone = Connect(NewAddress(), settings);
    EXPECT_FALSE(alone.status().ready);
    EXPECT_THAT(alone.Log(), HasSubstr(directory_ / "cache"));
    ASSERT_TRUE(Connect(server_.amf_address, settings).ComesToSend(kPoliceIe));
    EXPECT_EQ(Connect(NewAddress(), settings).BasicList(), kPoliceIe);
  }
}

TEST_P(Scenario, LogsTheRealAgeOfItsCacheFile) {
  WriteAll(directory_ / "cache", ReadAll(ENLIST_SOURCE_DIR "/tests/released/0.2.0/cache-c"));
  const auto age = [] { return time(nullptr) - 1'798'138'701; };  // Since that file was written.
  const time_t least = age();
  Probe probe = Connect(NewAddress(), cache_);
  ASSERT_TRUE(probe.Logs(" s ago"));
  const std::string log = probe.Log(), label = "to be current ";
  EXPECT_THAT(std::stoll(log.substr(log.find(label) + label.size())),
              ::testing::AllOf(::testing::Ge(least - 5), ::testing::Le(age() + 5)));
}

TEST_P(Scenario, WritesADeletedCacheFileAgain) {
  const Probe probe = Connect(server_.amf_address, cache_);
  for (int i = 0; i < 2; ++i) {
    ASSERT_TRUE(Eventually([&] { return std::filesystem::remove(directory_ / "cache"); }));
  }
}

TEST_P(Scenario, ReportsAPipeWhereItsNewCacheFileGoesAndStillCloses) {
  ASSERT_EQ(mkfifo((directory_ / "cache.new").c_str(), 0600), 0);
  Probe probe = Connect(server_.amf_address, cache_);
  EXPECT_TRUE(probe.ComesToHaveError("cache.new is not a regular file"));
}

TEST_P(Scenario, AnUnwritableCacheIsReportedAndCostsNothingElse) {
  ASSERT_EQ(mkfifo((directory_ / "pipe").c_str(), 0600), 0);
  Probe missing = Connect(server_.amf_address, "cache_file=" + directory_ / "later/cache");
  Probe pipe = Connect(server_.amf_address, "cache_file=" + directory_ / "pipe");
  ConfirmSet("262", kFire);
  for (Probe* probe : {&missing, &pipe}) {
    EXPECT_TRUE(probe->ComesToSend(kFireIe));
    EXPECT_TRUE(probe->ComesToHaveError(directory_.path()) && probe->Logs(directory_.path()));
  }
  std::filesystem::create_directory(directory_ / "later");
  EXPECT_TRUE(Eventually([&] { return missing.status().error.empty(); }));
  EXPECT_TRUE(exists(std::filesystem::path(directory_ / "later/cache")));
  EXPECT_TRUE(std::filesystem::is_fifo(directory_ / "pipe"));
}

}  // namespace
}  // namespace enlist::testing
