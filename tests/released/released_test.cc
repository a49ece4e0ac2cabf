// What users stored with the first release, and the programs that they built against it.

#include "tests/support/server.h"

namespace enlist::testing {
namespace {

const std::string kData = ENLIST_SOURCE_DIR "/tests/released/0.1.0/";

// Every network of the stored files, with its IEs by TS 24.008 10.5.3.13 and TS 24.301 9.9.3.37A.
void ExpectEveryAnswer(const Server& server) {
  const std::pair<const char*, const char*> answers[] = {
      {"001-01", "3408030111f0030611f9 7a000c010281f003e7f01c02214300 d1"},
      {"228", "3410030111f7030411f8030241f403104141 7a000b000241f506f0777afe7603"},
      {"228-02", "3410030111f7030411f8030241f4030241f5"},
      {"262", "3408030111f0030611f2"},
      {"262-01", "3408030111f0030611f2 7a0008010281f003e7f01c"},
      {"310", "3404030019f1"},
      {"310-410", "3404030019f1 7a00050002214300"},
      {"440", "340c030111f0030811f8030611f9"},
      {"999-42-00007ed9d5a", "7a000c01021ab2077479d86c4e8f1b d0"},
  };
  for (const auto& [network, ies] : answers) EXPECT_EQ(server.Get(network).Ies(), ies) << network;
}

Json Stored(const char* name) { return Json::parse(ReadAll(kData + name)); }

TEST(FirstRelease, ItsDumpOpensWithItsHistoryAndItsRequestIds) {
  const Postgres postgres;
  const std::string url = postgres.Url("postgres");
  const Finished restored = Execute({Postgres::Program("pg_restore"), "--single-transaction",
                                     "--no-owner", "--dbname=" + url, kData + "enlist.dump"});
  ASSERT_EQ(restored.code, 0) << restored.output;
  ASSERT_EQ(Execute({ENLIST_BINARY, "migrate", "--database_url=" + url}).code, 0);
  const Server server(url, {"--database_id=25731fe4-2603-4e11-86e4-e8e68e6101cc"});

  ExpectEveryAnswer(server);
  EXPECT_EQ(server.Admin("ExportPolicies").body, Stored("export.json"));
  EXPECT_EQ(server.Admin("ListRevisions").body, Stored("revisions.json"));
  const Reply retry = server.Admin("AddNumber", R"({"network": {"mcc": "262", "mnc": "01"},
      "extended_number": {"digits": "180", "sub_services": "gas"},
      "reason": "Gas leaks, für Köln", "request_id": "first-release-1"})");
  EXPECT_EQ(retry.revision(), 2) << retry;
  EXPECT_EQ(server.Admin("Rollback", R"({"revision": 5})").revision(), 8);
  EXPECT_EQ(server.Get("440").Ies(), "");
}

TEST(FirstRelease, ItsSnapshotServesWithNoDatabase) {
  const TempDir directory;
  WriteAll(directory / "snapshot", ReadAll(kData + "snapshot"));
  const Server server("host=/nonexistent", {"--snapshot_path=" + directory / "snapshot"});
  ExpectEveryAnswer(server);
  EXPECT_EQ(server.Get("262").revision(), 7);
}

TEST(FirstRelease, ItsExportLoadsAsARequestAndAsInitialPolicies) {
  const Postgres postgres;
  const Server applied(postgres.NewStore("applied"));
  ASSERT_THAT(applied.Admin("ApplyPolicies", ReadAll(kData + "export.json")), Succeeds());
  const Server loaded(postgres.NewStore("loaded"), {"--initial_policies=" + kData + "export.json"});
  for (const Server* server : {&applied, &loaded}) {
    ExpectEveryAnswer(*server);
    EXPECT_EQ(server->Admin("ExportPolicies").body, Stored("export.json"));
  }
}

TEST(FirstRelease, AProgramBuiltAgainstItRunsOnItsLibraryAndOnTodays) {
  SKIP_WITHOUT_FIRST_RELEASE();
  const Postgres postgres;
  const Server server(postgres.NewStore(), {"--initial_policies=" + kData + "export.json"});
  const TempDir directory;
  const std::string source = ENLIST_FIRST_RELEASE "/source/client/";
  const std::string old_library = ENLIST_FIRST_RELEASE "/client";
  Words compile = {
      "cc", source + "example/lookup.c", "-I" + source + "include", "-L" + old_library, "-lenlist",
      "-o", directory / "lookup"};
  if (sizeof ENLIST_SANITIZE > 1) compile.push_back("-fsanitize=" ENLIST_SANITIZE);
  const Finished compiled = Execute(compile);
  ASSERT_EQ(compiled.code, 0) << compiled.output;

  const std::string new_library = std::filesystem::path(ENLIST_LIBRARY).parent_path();
  for (const std::string& library : {old_library, new_library}) {
    const std::string path = "LD_LIBRARY_PATH=" + library;
    EXPECT_THAT(Execute({"env", path, "ldd", directory / "lookup"}).output,
                ::testing::HasSubstr(library + "/libenlist.so.0"));
    EXPECT_EQ(
        Execute({"env", path, directory / "lookup", server.amf_address, "3gpp", "001-01", "208-01"})
            .output,
        "001-01: 3408030111f0030611f9 7a000c010281f003e7f01c02214300 d1\n208-01:\n");
  }
}

}  // namespace
}  // namespace enlist::testing
