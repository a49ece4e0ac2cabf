// The last release's programs and clients beside today's.

#include "absl/strings/str_cat.h"
#include "tests/client/probe.h"
#include "tests/released/fixtures.h"
#include "tests/support/operator.h"

namespace enlist::testing {
namespace {

const std::string kTodaysLibrary = std::filesystem::path(ENLIST_LIBRARY).parent_path();
constexpr char kGermanList[] = "3408030111f0030611f2";

class LastRelease : public ::testing::Test {
 protected:
  void SetUp() override { SKIP_WITHOUT_RELEASE(); }

  // The command for one of its C programs, compiled against its header and run on `library`.
  Words CProgram(const std::string& source, const std::string& library) const {
    const std::string program = directory_ / "program", path = "LD_LIBRARY_PATH=" + library;
    Words command = {"cc",
                     InRelease("source/" + source),
                     "-I" + InRelease("source/client/include"),
                     "-L" + InRelease("client"),
                     "-lenlist",
                     "-o",
                     program};
    if (sizeof ENLIST_SANITIZE > 1) command.push_back("-fsanitize=" ENLIST_SANITIZE);
    EXPECT_THAT(Execute(command), Exits(0, ""));
    EXPECT_THAT(Execute({"env", path, "ldd", program}), Exits(0, library + "/libenlist.so.0"));
    return {"env", path, program};
  }

  // Builds its Go programs with `package` as the client, and gives the command for the probe.
  Words GoProbe(const std::string& package) const {
    EXPECT_THAT(Execute({"sh", "-ec", R"(cp -r "$0" "$1/go"; cd "$1/go"
        go mod edit -replace "enlist.example/enlist=$2"
        go build -mod=mod -buildvcs=false -o "$1" ./amf ./probe)",
                         InRelease("source/tests/client/go"), directory_.path(), package}),
                Exits(0, ""));
    return {directory_ / "probe"};
  }

  const TempDir directory_;
};

void SaveGermany(const Operator& noc) {
  noc.Save("de.csv", "262,110,basic,police\n262,112,basic,ambulance+fire");
}

void ExpectToFollowTodaysServerAndBeSeen(const Words& probe) {
  const Postgres postgres;
  const Server server(postgres.NewStore());
  const Operator noc(server);
  Probe amf(probe, "servers=" + server.amf_address + " name=old");
  SaveGermany(noc);
  EXPECT_THAT(noc.Apply({"--yes", "--wait=30s"}), Exits(0, "1 AMF current"));
  EXPECT_EQ(amf.Ask("add 262 02 7e00420101 20"), absl::StrCat("7e00420101", kGermanList));

  // Nothing is left, so it gets a placeholder.
  EXPECT_THAT(noc.Run({"rollback", "0", "--yes", "--wait=30s"}), Exits(0, "1 AMF current"));
  EXPECT_NE(server.Get("262-01").Ies(), "");
  EXPECT_EQ(amf.BasicList(), server.Get("262-01").Ies());
  EXPECT_THAT(noc.Run({"status"}), Exits(0, "CURRENT  old\n  revision 2"));
}

TEST_F(LastRelease, CClientFollowsTodaysServerAndIsSeen) {
  ExpectToFollowTodaysServerAndBeSeen(CProgram("tests/client/probe.c", InRelease("client")));
}

TEST_F(LastRelease, CProgramRunsOnTodaysLibrary) {
  ExpectToFollowTodaysServerAndBeSeen(CProgram("tests/client/probe.c", kTodaysLibrary));
}

TEST_F(LastRelease, GoClientFollowsTodaysServerAndIsSeen) {
  SKIP_WITHOUT(Language::kGo);
  ExpectToFollowTodaysServerAndBeSeen(GoProbe(InRelease("source/client/go")));
}

TEST_F(LastRelease, GoProgramsRunOnTodaysPackage) {
  SKIP_WITHOUT(Language::kGo);
  ExpectToFollowTodaysServerAndBeSeen(GoProbe(ENLIST_SOURCE_DIR "/client/go"));
}

TEST_F(LastRelease, ExampleRunsOnItsLibraryAndOnTodays) {
  const Postgres postgres;
  const Server server(postgres.NewStore());
  const Operator noc(server);
  SaveGermany(noc);
  ASSERT_THAT(noc.Apply(), Exits(0, "revision 1"));
  for (const std::string& library : {InRelease("client"), kTodaysLibrary}) {
    Words command = CProgram("client/example/lookup.c", library);
    command.insert(command.end(), {server.amf_address, "3gpp", "262-01", "208-01"});
    EXPECT_EQ(Execute(command).output, absl::StrCat("262-01: ", kGermanList, "\n208-01:\n"));
  }
}

TEST_F(LastRelease, ReplicaIsFollowedByTodaysReplicaAndClients) {
  WriteAll(directory_ / "snapshot", ReadAll(kData + "0.3.0/snapshot"));
  const Server old("host=/nonexistent", {"--snapshot_path=" + directory_ / "snapshot"},
                   Server::Until::kReady, {InRelease("bin/enlist")});
  ExpectEveryAnswer(Server("host=/nonexistent", {"--peers=" + old.amf_address}));
  for (const Language language : {Language::kC, Language::kGo}) {
    SKIP_WITHOUT(language);
    EXPECT_TRUE(Probe(language, "servers=" + old.amf_address).ComesToSend(kGermanList));
  }
}

}  // namespace
}  // namespace enlist::testing
