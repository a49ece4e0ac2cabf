// Runs the commands of deploy/pipeline/github-actions.yaml, over TLS and with a real AMF. What
// GitHub itself does, such as a job's condition and its approval, is not tested.

#include <yaml-cpp/yaml.h>

#include <fstream>

#include "absl/strings/str_replace.h"
#include "tests/client/fixture.h"
#include "tests/support/authority.h"
#include "tests/support/operator.h"

namespace enlist::testing {
namespace {

class Workflow : public ServerTest {
 protected:
  Workflow() {
    git_.Save("de.csv", "262,110,basic,police");
    WriteAll(git_.Path("accepted"), "");
  }

  std::string Identity(const std::string& name) const {
    const Authority::Pem pem = ca_.Issue(name);
    return pem.cert + pem.key;
  }

  Words TlsFlags() const {
    const std::string ca = keys_ / "ca", own = keys_ / "own";
    WriteAll(ca, ca_.cert());
    WriteAll(own, Identity("DNS:localhost"));
    return {"--tls_ca=" + ca, "--tls_cert=" + own, "--tls_key=" + own, "--admin_readers=reader",
            "--admin_writers=writer"};
  }

  // Up to the first step that fails. The jobs share one checkout, which also carries the artifact.
  Finished RunJob(const std::string& name) const {
    const YAML::Node workflow =
        YAML::LoadFile(ENLIST_SOURCE_DIR "/deploy/pipeline/github-actions.yaml");
    const std::map<std::string, std::string> settings = {
        {"${{ vars.ENLIST_ADMIN }}", secure_.admin_address},
        {"${{ vars.ENLIST_CA }}", ca_.cert()},
        {"${{ vars.ENLIST_EXPECT }}", "1"},
        {"${{ secrets.ENLIST_READER }}", Identity("DNS:reader")},
        {"${{ secrets.ENLIST_WRITER }}", Identity("DNS:writer")}};
    const TempDir temp;
    const std::string bin = std::filesystem::path(ENLIST_BINARY).parent_path();
    Finished job{0, ""};
    for (const YAML::Node& step : workflow["jobs"][name]["steps"]) {
      if (!step["run"] || job.code != 0) continue;
      Words command = {"env",
                       "-C",
                       git_.Path(".."),
                       "PATH=" + bin + ":" + std::getenv("PATH"),
                       "RUNNER_TEMP=" + temp.path(),
                       "GITHUB_ENV=" + temp / "env",
                       "GITHUB_SHA=5f0c2a9",
                       "ENLIST_TLS_SERVER_NAME=localhost"};
      for (const YAML::Node& variables : {workflow["env"], step["env"]}) {
        for (const auto& variable : variables)
          command.push_back(variable.first.Scalar() + "=" +
                            absl::StrReplaceAll(variable.second.Scalar(), settings));
      }
      std::ifstream added(temp / "env");
      for (std::string line; std::getline(added, line);) command.push_back(line);
      command.insert(command.end(), {"bash", "-eo", "pipefail", "-c", step["run"].Scalar()});
      const Finished finished = Execute(command);
      job = {finished.code, job.output + finished.output};
    }
    return job;
  }

  const Authority ca_;
  const TempDir keys_;
  const Server secure_{url_, TlsFlags()};
  const Operator git_{server_};
  Amf amf_{server_.amf_address};
};

TEST_F(Workflow, TakesAChangeToTheAmfsAndSeesItsUndoAtNight) {
  EXPECT_THAT(RunJob("plan"), Exits(0, "add 110 (POLICE)"));
  EXPECT_THAT(RunJob("apply"), Exits(0, "Stored as revision 1.\nRevision 1: 1 AMF current"));
  EXPECT_THAT(git_.Run({"history"}), Exits(0, "writer\n  reason: Commit 5f0c2a9\n"));
  EXPECT_THAT(RunJob("drift"), Exits(0, "no changes"));
  EXPECT_THAT(RunJob("plan"), Exits(0, "no changes"));
  EXPECT_THAT(RunJob("apply"), Exits(0, "no changes"));
  ASSERT_THAT(git_.Confirm({"undo", "1", "--yes"}), Exits(0, "revision 2"));
  EXPECT_THAT(RunJob("drift"), Exits(1, "The store differs from the files."));
}

TEST_F(Workflow, StopsAtADoubtUntilItIsAcceptedAndAtAPlanThatIsOutOfDate) {
  git_.Save("de.csv", "262,110,basic,police\n262,4711,basic,");
  EXPECT_THAT(RunJob("plan"), Exits(1, "UNKNOWN_NUMBER/262/4711"));
  WriteAll(git_.Path("accepted"), "UNKNOWN_NUMBER/262/4711\n");
  EXPECT_THAT(RunJob("plan"), Exits(0, "add 4711"));
  ASSERT_THAT(Set("262", kPolice), Succeeds());
  EXPECT_THAT(RunJob("apply"), Exits(1, "the plan is not"));
  git_.Save("de.csv", "262,4711,basic,");
  EXPECT_THAT(RunJob("plan"), Exits(1, "refuses the write"));
  EXPECT_EQ(server_.Get("262").revision(), 1);
}

}  // namespace
}  // namespace enlist::testing
