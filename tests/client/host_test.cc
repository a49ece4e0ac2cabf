// libenlist never harms its host. The hosts are plain C programs, so nothing here can shield them.

#include "tests/client/fixture.h"
#include "tests/client/probe.h"
#include "tests/support/authority.h"
#include "tests/support/operator.h"

namespace enlist::testing {
namespace {

// The parameter says whether there is TLS.
class PlainHost : public ServerTest, public ::testing::WithParamInterface<bool> {
 protected:
  PlainHost() { Set("262", kPolice); }

  std::string Settings(const std::string& server) const {
    return absl::StrCat("name=a servers=", server, " cache_file=", cache_, " ",
                        GetParam() ? tls_.Settings() : "");
  }
  Words Command(const std::string& scenario, const std::string& moment = "ready") const {
    return {CProgram("host"), scenario, Settings(replica_.amf_address), moment};
  }
  static bool Says(const Process& host, const std::string& text) {
    return Eventually([&] { return absl::StrContains(host.Output(), text); });
  }
  bool ComesToList(size_t amfs) const {
    return Eventually([&] {
      return server_.Admin("ListClients").body.value("clients", Json::array()).size() == amfs;
    });
  }

  const MutualTls tls_;
  const TempDir directory_;
  const std::string cache_ = directory_ / "cache";
  Server replica_{url_, GetParam() ? tls_.Flags() : Words()};
};

INSTANTIATE_TEST_SUITE_P(, PlainHost, ::testing::Bool(),
                         [](const auto& info) { return info.param ? "Tls" : "Plaintext"; });

constexpr const char* kExits[] = {"exit_without_close", "close_in_an_early_handler",
                                  "close_in_a_late_handler"};

TEST_P(PlainHost, ExitsAtAnyMomentWithOrWithoutAHandlerThatCloses) {
  for (int round = 0; round < 5; ++round) {
    for (const char* scenario : kExits) {
      for (const std::string moment : {"at_once", "connecting", "ready"}) {
        std::filesystem::remove(cache_);
        ASSERT_THAT(Execute(Command(scenario, moment)), Exits(0, "")) << scenario << " " << moment;
        ASSERT_TRUE(moment != "ready" || std::filesystem::exists(cache_)) << scenario;
      }
    }
  }
}

TEST_P(PlainHost, ThatExitsLeavesStatusAndItsLastTableInTheFile) {
  for (const char* scenario : kExits) {
    SCOPED_TRACE(scenario);
    ConfirmSet("262", kPolice);
    std::filesystem::remove(cache_);
    Process host(Command(scenario, "changed"));
    ASSERT_TRUE(ComesToList(1)) << host.Output();
    ConfirmSet("262", kFire);
    ASSERT_EQ(host.Wait(), 0) << host.Output();
    ASSERT_TRUE(ComesToList(0));
    EXPECT_EQ(Probe(Language::kC, Settings(NewAddress())).BasicList(), kFireIe);
    ASSERT_EQ(postgres_.Sql("DELETE FROM enlist.clients").code, 0);
  }
}

TEST_P(PlainHost, ExitsFromItsLogFunction) {
  EXPECT_THAT(Execute(Command("exit_in_the_log")), Exits(0, "following"));
}

TEST_P(PlainHost, UnloadsTheLibraryAfterATableAndWhileItConnects) {
  const std::string silent = NewAddress(), tls = GetParam() ? " " + tls_.Settings() : "";
  const Socket listener(ListenOn(silent));
  EXPECT_THAT(Execute({CProgram("unload"), "servers=" + replica_.amf_address + tls, "30000"}),
              Exits(0, "10 tables"));
  EXPECT_THAT(Execute({CProgram("unload"), "servers=" + silent + tls, "400"}),
              Exits(0, "0 tables"));
}

TEST_P(PlainHost, WithNoDescriptorsAtTheStartGetsItsListsOnceItHasSome) {
  EXPECT_THAT(Execute(Command("start_without_descriptors")), Exits(0, "file descriptors"));
}

TEST_P(PlainHost, WithNoDescriptorsAtALaterDialKeepsItsListsAndThenFollowsAgain) {
  Process host(Command("dial_without_descriptors"));
  ASSERT_TRUE(Says(host, "no descriptors are left")) << host.Output();
  replica_.Stop(SIGKILL);
  ASSERT_TRUE(Says(host, "the dial has failed")) << host.Output();
  ConfirmSet("262", kFire);
  replica_.Start();
  EXPECT_EQ(host.Wait(), 0) << host.Output();
}

TEST_P(PlainHost, ForkedSendsNoListsAndLeavesItsParentFollowing) {
  Process host(Command("fork_with_a_client"));
  ASSERT_TRUE(Says(host, "the child has ended")) << host.Output();
  EXPECT_THAT(host.Output(), ::testing::HasSubstr("call enlist_connect only after the fork"));
  EXPECT_TRUE(ComesToList(1));
  ConfirmSet("262", kFire);
  EXPECT_EQ(host.Wait(), 0) << host.Output();
}

TEST_P(PlainHost, ForkedAfterACloseConnectsAsItsParentDoes) {
  // With no cache file, each table must come from the server.
  const std::string tls = GetParam() ? " " + tls_.Settings() : "";
  for (int round = 0; round < 20; ++round) {
    ASSERT_THAT(
        Execute({CProgram("host"), "fork_after_close", "servers=" + replica_.amf_address + tls}),
        Exits(0, "following"));
  }
}

}  // namespace
}  // namespace enlist::testing
