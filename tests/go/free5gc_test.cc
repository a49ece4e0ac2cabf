// Gives the Go tests in amf/ a real server.

#include "tests/support/server.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;

TEST(Free5gc, BuildsARegistrationAcceptThatTsharkReads) {
  const Postgres postgres;
  const Server server(postgres.NewStore(),
                      {"--initial_policies=" ENLIST_SOURCE_DIR "/deploy/sample-policies.json"});
  const std::string script = ENLIST_SOURCE_DIR "/tests/go/go.sh";
  const Finished go =
      Execute({script, "test", "-vet=off", "./amf", "-server=" + server.amf_address});
  if (go.code == 77) GTEST_SKIP() << "skipped: the free5GC example needs the Go of tests/go/go.mod";
  EXPECT_EQ(go.code, 0) << go.output;
}

TEST(Free5gc, TheDocsShowTheCodeThatIsTested) {
  const std::string source = ReadAll(ENLIST_SOURCE_DIR "/tests/go/amf/emergency.go");
  EXPECT_THAT(ReadAll(ENLIST_SOURCE_DIR "/docs/amf.md"),
              HasSubstr(source.substr(source.find("// AddEmergencyLists"))));
}

}  // namespace
}  // namespace enlist::testing
