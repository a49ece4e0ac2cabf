// diff, apply, rollback and history as commands: their files, their errors and their terminal.

#include <fcntl.h>
#include <unistd.h>

#include "server/store/connection.h"
#include "tests/support/operator.h"
#include "tests/support/proxy.h"
#include "tests/support/socket.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class ChangeCommands : public ServerTest {
 protected:
  ChangeCommands() { git_.Save("ch.csv", "228,117,basic,police"); }

  void ExpectNeverToDeploy(const std::string& error, const std::string& flag = "--prune") const {
    EXPECT_THAT(git_.Diff({flag}), Exits(2, error));
    EXPECT_THAT(git_.Apply({"--yes", flag}), Exits(1, error));
    EXPECT_EQ(server_.Get("228").revision(), 0);
  }

  std::string DatabaseId() const { return server_.Admin("GetStatus").body["database_id"]; }
  std::string Target() const { return "database " + DatabaseId() + " at " + server_.admin_address; }

  // Runs `enlist apply` on a terminal, and answers its question.
  Finished ApplyOnATerminal(const std::string& variable, const std::string& answer) const {
    const int ours = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    const Socket closes_ours(ours);
    unlockpt(ours);
    const int theirs = open(ptsname(ours), O_RDWR | O_NOCTTY | O_CLOEXEC);
    const Socket closes_theirs(theirs);
    Words command = git_.Command({"apply", git_.folder()});
    command.insert(command.begin(), {"env", "TERM=xterm", variable});
    Process apply(command, false, theirs);
    const std::string question = "Write this to " + Target() + "? [y/N] ";
    EXPECT_TRUE(Eventually([&] { return absl::StrContains(apply.Output(), question); }));
    EXPECT_EQ(write(ours, answer.data(), answer.size()), answer.size());
    Finished finished{apply.Wait(), ""};
    for (char c = 0; !absl::StrContains(finished.output, "Plan 0-") && read(ours, &c, 1) == 1;)
      finished.output += c;
    return finished;
  }

  const Operator git_{server_};
};

TEST_F(ChangeCommands, TakeAFolderOfEveryFormatAndPassOverOnlyWhatIsPlainlyNoPolicy) {
  std::filesystem::create_directories(git_.Path("more/.git"));
  WriteAll(git_.Path("more/de"), R"({"policies": [{"network": {"mcc": "262"}}]})");
  WriteAll(git_.Path("more/mme.yaml"),
           "mme:\n tai: {plmn_id: {mcc: 208, mnc: 01}}\n emergency: {number: {digits: 17, "
           "categories: police}}");
  for (const char* name : {"README", "notes.md", "more/.git/config"})
    WriteAll(git_.Path(name), "x");
  EXPECT_THAT(git_.Diff(), Exits(1, "in 3 networks"));
  EXPECT_THAT(Execute({ENLIST_BINARY, "check", git_.Path("more"), git_.Path("ch.csv")}),
              Exits(0, "its 3 policies"));
  EXPECT_EQ(
      Json::parse(Execute({ENLIST_BINARY, "convert", git_.folder()}).output)["policies"].size(), 3);
  WriteAll(git_.Path("fr.xlsx"), "PK\x03\x04");
  ExpectNeverToDeploy("fr.xlsx: error: the file is a workbook");
}

TEST_F(ChangeCommands, NeverDeployFilesThatClashAreEmptyOrCannotBeRead) {
  git_.Save("copy.csv", "262,110,basic,\n228,118,basic,fire");
  ExpectNeverToDeploy("copy.csv: line 3: error: 228 is also in " + git_.Path("ch.csv") +
                      ", line 2");
  for (const auto& [content, error] :
       {std::pair("", "is empty"),
        {"{}", "has no policy"},
        {R"({"policies": [{"network": {"mcc": "262"}}], "accept_findings": ["UNKNOWN_NUMBER"]})",
         "of the other files too"},
        {R"({"policies": [{"network": {"mcc": "262"}}], "validate_only": true})", "enlist diff"}}) {
    WriteAll(git_.Path("copy.csv"), content);
    ExpectNeverToDeploy(error);
  }
  WriteAll(git_.Path("copy.csv"), R"({"policies": [{"network": {"mcc": "262"}}], "prune": true})");
  ExpectNeverToDeploy("confirm it with --prune", "--prune=false");
  std::filesystem::remove(git_.Path("copy.csv"));
  ExpectNeverToDeploy("ch.csv: line 2: 228 is in none of --countries", "--countries=262");
  std::filesystem::create_symlink("gone", git_.Path("link.csv"));
  ExpectNeverToDeploy("link.csv is neither a file nor a folder");
  for (const char* name : {"link.csv", "ch.csv"}) std::filesystem::remove(git_.Path(name));
  ExpectNeverToDeploy("has no policy file");
}

TEST_F(ChangeCommands, NameTheFileOfAListThatOverflowsWithWhatAnotherFileGivesIt) {
  std::string rows;
  for (char digit = '0'; digit <= '9'; ++digit)
    rows += std::string("228-01,") + digit + ",basic,\n";
  git_.Save("own.csv", rows);
  ExpectNeverToDeploy("own.csv: line 2: 228-01: with what it inherits from 228");
}

TEST_F(ChangeCommands, RefuseAnUnknownColumnAsCheckDoes) {
  for (const std::string heading : {"URN", "PLMN", "valid from", "status", ",comment"}) {
    WriteAll(git_.Path("ch.csv"),
             "network,digits,list,service," + heading + "\n228,117,basic,police,x");
    ExpectNeverToDeploy("column E: error:");
    EXPECT_EQ(Execute({ENLIST_BINARY, "check", git_.folder()}).code, 1);
  }
  WriteAll(git_.Path("ch.csv"),
           "network,digits,list,service,Comment,Notes,source\n228,117,basic,police,x,y,z");
  EXPECT_THAT(git_.Apply(), Exits(0, "revision 1"));
}

TEST_F(ChangeCommands, RefuseFlagsThatWouldLoseAGuard) {
  ExpectNeverToDeploy("--prun is not a flag", "--prun");
  ExpectNeverToDeploy("--initial is a flag of `enlist check`", "--initial");
  ExpectNeverToDeploy("--countries has no value", "--countries=");
  ExpectNeverToDeploy("--countries.mcc", "--countries=22");
  EXPECT_THAT(git_.Apply({"--yes", "--plan="}), Exits(1, "--plan has no value"));
  for (const std::string flag : {"--plan", "--countries", "--wait", "--expect"})
    EXPECT_THAT(git_.Apply({"--yes", flag, ""}), Exits(1, flag + " has no value"));
  EXPECT_THAT(git_.Apply({"--plan=latest"}), Exits(1, "is not a plan's id"));
  EXPECT_THAT(git_.Apply({"--countries=228", "--countries=262"}), Exits(1, "is there twice"));
  EXPECT_THAT(git_.Run({"rollback", "last"}), Exits(1, "is not a revision"));
  EXPECT_THAT(git_.Run({"rollback", "9", "--yes"}), Exits(1, "write one from 0 to 0"));
}

TEST_F(ChangeCommands, NameTheServerAndTheDatabaseOfAPlan) {
  EXPECT_THAT(git_.Diff(), Exits(1, "For " + Target() + "\n228\n"));
  EXPECT_THAT(git_.Diff({"--json"}), Exits(1, "\"database_id\": \"" + DatabaseId()));
  EXPECT_THAT(git_.Apply(), Exits(0, "For " + Target()));
  EXPECT_THAT(git_.Run({"undo", "1"}), Exits(1, "For " + Target()));
}

TEST_F(ChangeCommands, AskOnATerminalAndColourItUnlessToldNotTo) {
  EXPECT_THAT(ApplyOnATerminal("NO_COLOR=", "\n"),
              Exits(1, "\x1b[32m  + basic list: add 117 (POLICE)\x1b[0m"));
  EXPECT_EQ(server_.Get("228").revision(), 0);
  const Finished plain = ApplyOnATerminal("NO_COLOR=1", "Yes\n");
  EXPECT_THAT(plain, Exits(0, "  + basic list: add 117"));
  EXPECT_THAT(plain.output, Not(HasSubstr("\x1b")));
  EXPECT_EQ(server_.Get("228").revision(), 1);
}

TEST_F(ChangeCommands, EscapeTextFromTheStore) {
  ASSERT_THAT(git_.Apply({"--yes", "--reason=a\x1b[2J\nrevision 9 \u009b"}),
              Exits(0, "revision 1"));
  EXPECT_THAT(git_.Run({"history"}), Exits(0, "  reason: a\\u001b[2J\\u000arevision 9 \\u009b\n"));
  EXPECT_EQ(Json::parse(git_.Run({"history", "--json"}).output)["revisions"][0]["method"],
            "ApplyChange");
}

TEST_F(ChangeCommands, SayWhatToDoAboutAServerThatIsAbsentOrSlow) {
  EXPECT_THAT(Execute({ENLIST_BINARY, "diff", git_.folder(), "--admin=" + NewAddress()}),
              Exits(2, "Check that --admin is the admin port"));
  EXPECT_THAT(Execute({ENLIST_BINARY, "history", "--admin=" + server_.amf_address}),
              Exits(1, "so it is not the admin port"));
  EXPECT_THAT(Execute({ENLIST_BINARY, "status", "--wait=1h", "--admin=" + server_.amf_address}),
              Exits(1, "so it is not the admin port"));
  store::Connection holder(url_);
  holder.Run("BEGIN; SELECT FROM enlist.store FOR UPDATE");
  Process apply(git_.Command({"apply", "--yes", git_.folder()}));
  EXPECT_TRUE(
      Eventually([&] { return absl::StrContains(apply.Output(), "to answer ApplyChange (2 s)"); }));
  holder.Run("COMMIT");
  EXPECT_EQ(apply.Wait(), 0);
}

TEST_F(ChangeCommands, RetryAWriteWhoseAnswerIsLostAndStoreItOnce) {
  Proxy link(postgres_.address());
  const Server unlucky(link.Url());
  link.LoseOnce(Proxy::Loss::kCommitReply);
  EXPECT_THAT(
      Execute({ENLIST_BINARY, "apply", "--yes", git_.folder(), "--admin=" + unlucky.admin_address}),
      Exits(0, "Stored as revision 1."));
  EXPECT_TRUE(unlucky.Logs("replay"));
  EXPECT_EQ(postgres_.Sql("SELECT count(*) FROM enlist.revisions").output, "1");
}

}  // namespace
}  // namespace enlist::testing
