// `enlist convert`, `check` and `query --files`, and that a server agrees with them.

#include "absl/strings/str_replace.h"
#include "tests/support/operator.h"

namespace enlist::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class Files : public ::testing::Test {
 protected:
  // A sheet with a title, and then these rows from line 3 on.
  void Save(const std::string& rows) {
    WriteAll(path_, "Our numbers\r\nNetwork;Digits;List;Service\r\n" + rows);
  }
  // Standard output alone.
  Finished Convert() {
    return Execute({"sh", "-c", R"("$0" convert - < "$1" 2> /dev/null)", ENLIST_BINARY, path_});
  }

  TempDir directory_;
  std::string path_ = directory_ / "numbers.csv";
};

TEST_F(Files, ConvertPrintsNothingButTheRequestAndOnlyForASoundFile) {
  Save("228;117;basic;Police\r\n");
  EXPECT_EQ(Json::parse(Convert().output), Json::parse(R"({"policies": [
      {"network": {"mcc": "228"}, "numbers": [{"digits": "117", "categories": ["POLICE"]}]}]})"));
  Save("228;117;basic;Police\r\n228;11o;basic;\r\n");
  EXPECT_EQ(Convert().code, 1);
  EXPECT_EQ(Convert().output, "");
  EXPECT_THAT(Execute({ENLIST_BINARY, "convert", path_}).output,
              HasSubstr("numbers.csv: line 4, column B (digits): error: \"11o\""));
}

TEST_F(Files, CheckFailsExactlyWhereAServerRefuses) {
  const Postgres postgres;
  const Server server(postgres.NewStore());
  const std::tuple<const char*, Words, bool> kSheets[] = {
      {"228;117;basic;police", {}, true},
      {"228;171;basic;police", {}, false},
      {"228;171;basic;police", {"UNKNOWN_NUMBER/228/171"}, true},
      {"228;171;basic;police", {"UNKNOWN_NUMBER/228/172"}, false},
      {"228-01;117;basic;police\n228-02;117;extended;police", {}, true}};
  for (const auto& [rows, accepted, passes] : kSheets) {
    SCOPED_TRACE(rows);
    Save(rows);
    Json request = Json::parse(Convert().output);
    request["validate_only"] = true;
    request["accept"] = accepted;
    Words check = {ENLIST_BINARY, "check", path_};
    for (const std::string& id : accepted) check.push_back("--accept=" + id);
    EXPECT_EQ(server.Admin("ApplyPolicies", request.dump()).ok(), passes);
    EXPECT_EQ(Execute(check).code == 0, passes);
  }
}

TEST_F(Files, QueryShowsWhatAServerSendsOnceItHasThem) {
  const Postgres postgres;
  const Server server(postgres.NewStore());
  const Operator git(server);
  git.Save("ch.csv", "228,117,basic,police\n228,1627,basic,fire\n228-01,144,extended,ambulance");
  git.Save("de.csv", "262-01,110,basic,police\n262-02,110,extended,police");
  ASSERT_THAT(git.Confirm({"apply", "--yes", git.folder()}), Exits(0, "Stored"));
  WriteAll(git.Path("accepted"), "UNKNOWN_NUMBER/228/1627\n");
  std::string all;
  for (const Words& question : {Words{"228"},
                                {"228-01"},
                                {"228-02"},
                                {"262-01"},
                                {"262-03"},
                                {"208"},
                                {"228-01", "--non_3gpp"},
                                {"228-01", "--non_3gpp", "--ue_mcc=262"}}) {
    const auto ask = [&](const Words& flags) {
      Words words = {ENLIST_BINARY, "query"};
      words.insert(words.end(), question.begin(), question.end());
      return Execute(WithFlags(words, flags));
    };
    const Finished files =
        ask({"--files=" + git.folder(), "--accept_file=" + git.Path("accepted")});
    EXPECT_THAT(ask({"--server=" + server.amf_address}),
                Exits(0, absl::StrReplaceAll(files.output, {{"in the files", "at revision 1"}})));
    EXPECT_THAT(files, Exits(0, question[0] + " in the files, "));
    all += files.output;
  }
  EXPECT_THAT(all, AllOf(HasSubstr("1627"), HasSubstr("(placeholder)"), HasSubstr("no policy")));
}

TEST_F(Files, QueryShowsNothingOfFilesThatAServerCouldNotLoad) {
  const auto query = [&] { return Execute({ENLIST_BINARY, "query", "228", "--files=" + path_}); };
  EXPECT_THAT(query(), Exits(1, "No such file"));
  Save("228;117;basic;police\r\n262;11o;basic;\r\n");
  EXPECT_THAT(query(), Exits(1, "line 4, column B (digits): error"));
  std::string rows = "228;117;basic;police\n";
  for (char digit = '0'; digit <= '9'; ++digit)
    rows += std::string("228-01;") + digit + ";basic;\n";
  Save(rows);
  EXPECT_THAT(query(), Exits(1, "with what it inherits from 228"));
}

TEST_F(Files, QueryRefusesTheFlagsOfAServerButNotTheirVariables) {
  Save("228;117;basic;police\r\n");
  const std::string files = "--files=" + path_, server = NewAddress();
  EXPECT_THAT(Execute({ENLIST_BINARY, "query", "228", files, "--server=" + server}),
              Exits(1, "--server does not go with --files"));
  EXPECT_THAT(Execute({ENLIST_BINARY, "query", "228", files, "--tls_ca=ca.pem"}),
              Exits(1, "--tls_ca does not go with --files"));
  EXPECT_THAT(Execute({"env", "ENLIST_FILES=" + path_, ENLIST_BINARY, "query", "228",
                       "--server=" + server}),
              Exits(1, "--server does not go with ENLIST_FILES"));
  EXPECT_THAT(Execute({"env", "ENLIST_SERVER=" + server, ENLIST_BINARY, "query", "228", files}),
              Exits(0, "117"));
  EXPECT_THAT(
      Execute({"env", "ENLIST_SERVER=" + server, ENLIST_BINARY, "query", "228", "--files="}),
      Exits(1, "--files has no value"));
}

TEST_F(Files, NoCommandPassesOverAStatusColumn) {
  WriteAll(path_, "network,digits,list,service,status\n262,110,basic,police,withdrawn\n");
  const Postgres postgres;
  const std::string url = postgres.NewStore();
  const auto refused = HasSubstr(R"("status" is not a column of a policy)");
  const Finished served = Execute({ENLIST_BINARY, "serve", "--database_url=" + url,
                                   "--listen=" + NewAddress(), "--admin_listen=" + NewAddress(),
                                   "--http_listen=" + NewAddress(), "--initial_policies=" + path_});
  EXPECT_EQ(served.code, 1);
  EXPECT_THAT(served.output, refused);
  const Server server(url);
  const std::string admin = "--admin=" + server.admin_address;
  for (const Finished& run :
       {Execute({ENLIST_BINARY, "check", path_}), Execute({ENLIST_BINARY, "convert", path_}),
        Execute({ENLIST_BINARY, "diff", path_, admin}),
        Execute({ENLIST_BINARY, "apply", path_, admin, "--yes"})}) {
    EXPECT_NE(run.code, 0);
    EXPECT_THAT(run.output, refused);
  }
  EXPECT_EQ(server.Metric("enlist_revision"), 0);
}

TEST_F(Files, StrayByteIsRefusedInAReasonOrAnAcceptedIdButNotInAComment) {
  Save("228;1627;basic;police\r\n");
  const std::string accepted = directory_ / "accepted";
  const Words check = {ENLIST_BINARY, "check", path_, "--accept_file=" + accepted};
  WriteAll(accepted, "# Z\xfcrich\nUNKNOWN_NUMBER/228/1627  # f\xfcr Z\xfcrich\n");
  EXPECT_EQ(Execute(check).code, 0);
  WriteAll(accepted, "\nUNKNOWN_NUMBER/228/1627\xa0\n");
  EXPECT_THAT(Execute(check).output, AllOf(HasSubstr("line 2"), HasSubstr("save it as UTF-8")));
  EXPECT_THAT(
      Execute({ENLIST_BINARY, "apply", path_, "--reason=Z\xfcrich", "--admin=" + NewAddress()})
          .output,
      HasSubstr("--reason: \"Z\ufffdrich\" has a byte that is not UTF-8"));
}

TEST_F(Files, InitialPoliciesMayBeASpreadsheet) {
  Save("262;110;basic;police\r\n");
  const Postgres postgres;
  const Server server(postgres.NewStore(), {"--initial_policies=" + path_});
  EXPECT_EQ(server.Get("262-01").Ies(), "3404030111f0");
  EXPECT_TRUE(server.Logs("line 1: passed over"));
}

}  // namespace
}  // namespace enlist::testing
