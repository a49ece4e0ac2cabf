// What every command does with its flags, its arguments and their variables.

#include "absl/strings/str_split.h"
#include "tests/support/operator.h"

namespace enlist::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr char kSampleFile[] = ENLIST_SOURCE_DIR "/deploy/sample-policies.json";

// `line` has blanks between its words. Whatever it lets through goes to a port that nobody serves.
Finished RunLine(const std::string& line, const Words& variables = {}) {
  Words command = {"env", "ENLIST_ADMIN=" + NewAddress(), "ENLIST_LISTEN=" + NewAddress(),
                   "ENLIST_DATABASE_URL=host=/nonexistent"};
  command.insert(command.end(), variables.begin(), variables.end());
  command.emplace_back(ENLIST_BINARY);
  for (const absl::string_view word : absl::StrSplit(line, ' ', absl::SkipEmpty()))
    command.emplace_back(word == "FILE" ? kSampleFile : word);
  return Execute(command);
}

TEST(CommandLine, HasHelpAndAVersion) {
  for (const char* line : {"serve --help", "serve -h", "help serve", "--help serve"}) {
    const Finished help = RunLine(line, {"ENLIST_THREADS=many"});
    EXPECT_THAT(help, Exits(0, "--admin_listen=127.0.0.1:50052"));
    EXPECT_THAT(help.output, Not(HasSubstr("--ue_mcc")));
  }
  EXPECT_THAT(RunLine("query --help"), Exits(0, "--ue_mcc"));
  for (const char* line : {"--help", "-h", "help"})
    EXPECT_THAT(RunLine(line), Exits(0, "enlist verify NETWORK [FILE]"));
  EXPECT_EQ(RunLine("--version").output, "enlist " ENLIST_VERSION "\n");
}

TEST(CommandLine, MistakeIsAnErrorThatNamesItsCause) {
  const std::tuple<const char*, int, const char*> cases[] = {
      {"", 1, "write a command"},
      {"deploy check", 1, "write a command"},
      {"query 262 --admin=prod", 1,
       "--admin is a flag of `enlist apply`, and not of `enlist query`"},
      {"query --admin prod 262", 1, "--admin is a flag of `enlist apply`"},
      {"migrate --ue_mcc=262", 1, "--ue_mcc is a flag of `enlist query`"},
      {"convert FILE --prune", 1, "--prune is a flag of `enlist apply`"},
      {"diff FILE --yes", 2, "--yes is a flag of `enlist apply`"},
      {"--yes diff FILE", 2, "--yes is a flag of `enlist apply`"},
      {"verify --jsno", 2, "--jsno is not a flag"},
      {"check FILE -initial", 1, "-initial is not a flag"},
      {"migrate --log_format=text --log_format=json", 1, "--log_format is there twice"},
      {"diff FILE --prune --prune=false", 2, "--prune is there twice"},
      {"apply FILE --yes=", 1, "--yes has no value"},
      {"apply FILE --yes=maybe", 1, "--yes: \"maybe\" is not true or false"},
      {"apply --plan= FILE", 1, "--plan has no value"},
      {"apply FILE --reason --yes", 1, "--reason has no value"},
      {"apply FILE --reason", 1, "--reason has no value"},
      {"status --expect=", 1, "--expect has no value"},
      {"status --wait=-1s", 1, "is not a time"},
      {"export --at= 262", 1, "--at has no value"},
      {"serve --threads=65", 1, "is not a number from 1 to 64"},
      {"diff", 2, "write `enlist diff PATH...`"},
      {"verify 262 FILE FILE", 2, "write `enlist verify NETWORK [FILE]`"},
      {"history 262 228", 1, "write `enlist history [NETWORK]`"},
      {"rollback -1", 1, "is not a revision"},
  };
  for (const auto& [line, code, cause] : cases)
    EXPECT_THAT(RunLine(line), Exits(code, cause)) << line;
}

TEST(CommandLine, SuggestsTheCommandOrFlagThatWasProbablyMeant) {
  const std::pair<const char*, std::string> cases[] = {
      {"sreve", "serve"},
      {"sreve check", "serve"},
      {"STATUS", "status"},
      {"hist 262", "history"},
      {"--json aply FILE", "apply"},
      {"help rolback", "rollback"},
      {"version", "--version"},
      {"--verison", "--version"},
      {"apply FILE --prun", "--prune"},
      {"apply FILE -yes", "--yes"},
      {"history --jsno", "--json"},
      {"status --hlep", "--help"},
      {"serve --database-url=x", "--database_url"},
      {"serve --snapshot=x", "--snapshot_path"},
      {"serve --initial=x", "--initial_policies"},  // Though it is a flag of check.
  };
  for (const auto& [line, meant] : cases)
    EXPECT_THAT(RunLine(line), Exits(1, "; did you mean " + meant + "?\n")) << line;
  for (const char* line : {"delete", "x", "--", "apply FILE --force", "apply FILE -y"})
    EXPECT_THAT(RunLine(line), AllOf(Exits(1, "--help"), Not(Exits(1, "did you mean")))) << line;
}

TEST(CommandLine, IsCompletedByBash) {
  const std::pair<std::string, std::string> cases[] = {
      {"rol\t1", "rollback 1"},
      {"--vers\t", "--version"},
      {"--json sta\t--wa\t30s", "--json status --wait=30s"},
      {"apply --pru\tpol\tfr\t", "apply --prune policy/france.csv"},
      {"check --accept_f\tpol\tfr\t", "check --accept_file=policy/france.csv"},
      {"export --form\tsh\t262", "export --format=sheet 262"},
      {"verify --from=an\t", "verify --from=android"},
      {"serve --log_format j\t", "serve --log_format json"},
      {"query --pru\t", "query --pru"},
      {"completion \t", "completion bash"},
  };
  const TempDir directory;
  std::filesystem::create_directory(directory / "policy");
  WriteAll(directory / "policy/france.csv", "");
  WriteAll(directory / "script", RunLine("completion bash").output);
  std::string keys = "set -u; source ./script; enlist() { echo \"[$*]\"; }\n";
  for (const auto& [typed, completed] : cases) keys += "enlist " + typed + "\n";
  WriteAll(directory / "keys", keys);
  // In a session of its own, so that it leaves the terminal of whoever runs the test alone.
  const Finished bash = Execute({"env", "-C", directory.path(), "HISTFILE=", "INPUTRC=/dev/null",
                                 "setsid", "-w", "sh", "-c", "bash --norc -i < keys"});
  for (const auto& [typed, completed] : cases) EXPECT_THAT(bash, Exits(0, "[" + completed + "]"));
  EXPECT_THAT(RunLine("completion zsh"), Exits(1, "only bash"));
}

TEST(CommandLine, LosesNoPath) {
  for (const char* line : {"check --accept= missing FILE", "check FILE -- --missing",
                           "check FILE []", "check FILE help", "check FILE serve"})
    EXPECT_THAT(RunLine(line), Exits(1, "No such file")) << line;
}

TEST(CommandLine, WinsOverTheEnvironment) {
  EXPECT_THAT(RunLine("migrate", {"ENLIST_LOG_FORMAT=xml"}), Exits(1, "\"xml\""));
  EXPECT_THAT(RunLine("migrate --log_format=csv", {"ENLIST_LOG_FORMAT=xml"}), Exits(1, "\"csv\""));
  EXPECT_THAT(RunLine("check FILE", {"ENLIST_INITIAL=many"}),
              Exits(1, "ENLIST_INITIAL: \"many\" is not"));
  EXPECT_EQ(RunLine("check FILE --initial=false", {"ENLIST_INITIAL=many"}).code, 0);
  EXPECT_EQ(RunLine("check FILE --accept_file=", {"ENLIST_ACCEPT_FILE=missing"}).code, 0);
}

TEST(CommandLine, ReadsNeitherAnEmptyVariableNorThatOfAnotherCommand) {
  EXPECT_EQ(RunLine("check FILE", {"ENLIST_INITIAL=", "ENLIST_THREADS=many"}).code, 0);
}

TEST(CommandLine, RepeatsNoPassword) {
  const std::string url = "postgresql://user:secret@" + NewAddress();
  for (const char* start :
       {"", "serve ", "migrate --database-url=", "migrate --database-url ", "migrate -",
        "migrate --database_url:", "migrate --database_wait ",
        "migrate --help --database_url=", "migrate --log_format --database_url=",
        "migrate --database_url=x --database_url=", "status --database_url="}) {
    EXPECT_THAT(RunLine(start + url).output, AllOf(Not(""), Not(HasSubstr("secret")))) << start;
  }
}

TEST(CommandLine, SendsNoControlCharacterToTheTerminal) {
  for (const std::string start :
       {"status --",
        "status --admin=ipv4:", "status --wait=", "status --tls_ca=", "query 262 --server=ipv4:",
        "query 262 --listen=ipv4:", "check FILE --accept_file=", "check FILE --accept=", "check ",
        "verify 262 ", "export --format=", "export --at=", "history --number=",
        "diff FILE --countries=", "apply FILE --plan=", "migrate --log_format="}) {
    const Finished finished = RunLine(start + "\x1b[2J\r");
    EXPECT_NE(finished.code, 0) << start;
    EXPECT_EQ(finished.output.find_first_of("\x1b\r"), std::string::npos) << start;
  }
}

TEST(CommandLine, TakesAnyTextAsAReason) {
  const Postgres postgres;
  const Server server(postgres.NewStore());
  const Operator noc(server);
  noc.Save("de.csv", "262,110,basic,police");
  EXPECT_THAT(noc.Apply({"--yes", "--reason", "help"}), Exits(0, "revision 1"));
  noc.Save("ch.csv", "228,117,basic,police");
  EXPECT_THAT(noc.Apply({"--yes", "--reason=--version, [a=b]"}), Exits(0, "revision 2"));
  EXPECT_THAT(noc.Run({"history"}).output,
              AllOf(HasSubstr("reason: help\n"), HasSubstr("reason: --version, [a=b]\n")));
}

}  // namespace
}  // namespace enlist::testing
