// Runs the Go tests, and gives those in amf/ the real program and a database.

#include "tests/support/server.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

// Runs `go test` in a folder of the project. It must pass, and skip nothing.
void GoTest(const std::string& folder, const Words& flags, Words command = {}) {
  const std::string root = ENLIST_SOURCE_DIR "/";
  command.insert(command.end(),
                 {root + "tests/client/go/go.sh", "-C", root + folder, "test", "-count=1", "-v"});
  command.insert(command.end(), flags.begin(), flags.end());
  const Finished go = Execute(command);
  if (go.code == 77) GTEST_SKIP() << "skipped: the Go tests need the Go of tests/client/go/go.mod";
  EXPECT_EQ(go.code, 0) << go.output;
  EXPECT_THAT(go.output, HasSubstr("--- PASS"));
  EXPECT_THAT(go.output, Not(HasSubstr("--- SKIP")));
}

void GoTestWithServers(const std::string& selection) {
  const Postgres postgres;
  GoTest("tests/client/go/amf",
         {selection, "-enlist=" ENLIST_BINARY, "-database_url=" + postgres.NewStore()});
}

TEST(Go, TheClientPassesItsOwnTestsWithoutARace) {
  // Its own package keeps the optimiser, which some tests count on to save an allocation.
  GoTest("client/go", {"-race", "-gcflags=-N=0"}, {"env", "CGO_ENABLED=1"});
}

TEST(Go, TheSpliceExampleSendsWhatFree5gcAndTsharkRead) {
  GoTestWithServers("-skip=^Test(Get|Outside)");
}

TEST(Go, TheGetExampleOutlastsFrozenAndLostServers) { GoTestWithServers("-run=^TestGet"); }

TEST(Go, AModuleOutsideTheCheckoutBuildsTheExampleWithoutCgo) {
  GoTest("tests/client/go/amf", {"-run=^TestOutside"});
}

}  // namespace
}  // namespace enlist::testing
