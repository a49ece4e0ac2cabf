// Every command and admin RPC against each state in which a success would be false.

#include <google/protobuf/descriptor.h>

#include "absl/strings/str_split.h"
#include "tests/faults/fixture.h"
#include "tests/support/operator.h"
#include "tests/support/proxy.h"

namespace enlist::testing {
namespace {

enum class Tells : uint8_t { kOfTheStore, kOfSomethingElse };

struct CommandRow {
  Words words;
  Tells tells = Tells::kOfTheStore;
  int failure_code = 1;
  bool prints = true;  // To standard output.
};

struct RpcRow {
  std::string method;
  std::string request = "{}";
  Tells tells = Tells::kOfTheStore;
};

// On a sound replica each succeeds, in this order.
std::vector<RpcRow> RpcRows() {
  const std::string germany = R"({"network": {"mcc": "262"}})";
  const std::string repeat = R"({"rollback": {"revision": 1}})";
  return {
      {"GetStatus", "{}", Tells::kOfSomethingElse},
      {"DecodeIes", R"({"hex": "3404030111f0"})", Tells::kOfSomethingElse},
      {"GetPolicy", germany},
      {"ListPolicies"},
      {"ExportPolicies"},
      {"ReadStore"},
      {"ReadStore", R"({"revision": 1})"},
      {"ListRevisions"},
      {"PreviewLists", germany},
      {"PreviewLists", R"({"network": {"mcc": "262"}, "revision": 1})"},
      {"SimulateHandset", R"({"steps": [{"register": {"network": {"mcc": "262", "mnc": "01"}}}]})"},
      {"VerifyLists",
       R"({"network": {"mcc": "262", "mnc": "01"}, "text": "7e004201013404030111f0"})"},
      {"ListClients"},
      {"ForgetClient", R"({"name": "a"})"},
      {"PlanChange", repeat},
      {"ApplyChange", repeat},
      {"Rollback", R"({"revision": 1})"},
      {"Undo", R"({"revision": 2})"},
      {"SetPolicy", PoliceRequest("262", "110")},
      {"ApplyPolicies", R"({"policies": [{"network": {"mcc": "228"}}]})"},
      {"AddNumber", R"({"network": {"mcc": "228"}, "number": {"digits": "112"}})"},
      {"RemoveNumber", R"({"network": {"mcc": "228"}, "digits": "112"})"},
      {"DeletePolicy", R"({"network": {"mcc": "228"}})"},
  };
}

const google::protobuf::ServiceDescriptor& AdminService() {
  return *google::protobuf::DescriptorPool::generated_pool()->FindServiceByName(
      "enlist.v1.PolicyAdminService");
}

class BadState : public FaultTest {
 protected:
  // Leaves a store in which no command has anything to change.
  void SetUp() override {
    ASSERT_THAT(SetPolice(writer_, "110"), Succeeds());
    ASSERT_THAT(ConfirmPolice(writer_, "117"), Succeeds());
    ASSERT_EQ(writer_.Confirm("Rollback", R"({"revision": 1})").revision(), 3);
    WriteAll(sheet_, "network,digits,list,service\n262,110,basic,police\n");
    WriteAll(accept_, "7e004201013404030111f0\n");
  }

  // `serve` has no row, since it does not end.
  std::vector<CommandRow> CommandRows(const Server& server, const std::string& url) const {
    const std::string admin = "--admin=" + server.admin_address;
    return {
        {{"check", sheet_}, Tells::kOfSomethingElse},
        {{"completion", "bash"}, Tells::kOfSomethingElse},
        {{"convert", sheet_}, Tells::kOfSomethingElse},
        {{"decode"}, Tells::kOfSomethingElse},
        {{"query", "262", "--server=" + server.amf_address}, Tells::kOfSomethingElse},
        {{"apply", sheet_, "--yes", admin}},
        {{"rollback", "1", "--yes", admin}},
        {{"undo", "2", "--yes", admin}},
        {{"diff", sheet_, admin}, Tells::kOfTheStore, 2},
        {{"verify", "262-01", admin}, Tells::kOfTheStore, 2},
        {{"export", admin}},
        {{"export", "--format=table", "--at=1", admin}},
        {{"history", admin}},
        {{"history", "--json", admin}},
        {{"status", admin}},
        {{"migrate", "--database_url=" + url, pin_}, Tells::kOfTheStore, 1, false},
    };
  }

  Finished Run(Words words, const std::string& redirection = "") const {
    words.insert(words.begin(),
                 {"sh", "-c", R"(exec "$@" < "$0" )" + redirection, accept_, ENLIST_BINARY});
    return Execute(words);
  }

  // `server` uses `url`, and has a table from before the trouble that `says` names.
  void ExpectNoFalseSuccess(const Server& server, const std::string& url, Code code,
                            const std::string& says) const {
    for (const CommandRow& row : CommandRows(server, url)) {
      const bool fails = row.tells == Tells::kOfTheStore;
      EXPECT_THAT(Run(row.words), Exits(fails ? row.failure_code : 0, fails ? says : ""))
          << row.words[0];
    }
    for (const RpcRow& row : RpcRows()) {
      const bool fails = row.tells == Tells::kOfTheStore;
      Json request = Json::parse(row.request);
      const auto outcome = FailsWith(fails ? code : Code::kOk, fails ? says : "");
      EXPECT_THAT(server.Admin(row.method, request.dump()), outcome) << row.method;
      const auto* type = AdminService().FindMethodByName(row.method)->input_type();
      if (type->FindFieldByName("validate_only") == nullptr) continue;
      request["validate_only"] = true;
      EXPECT_THAT(server.Admin(row.method, request.dump()), outcome) << row.method << ", dry";
    }
    const Server fresh(url, {pin_}, Server::Until::kListening);
    EXPECT_TRUE(fresh.Logs(says));
    EXPECT_NE(fresh.Admin("GetStatus").body["database_state"], "IN_SYNC");
  }

  const Server writer_{url_};
  const std::string pin_ = "--database_id=" + Sql("SELECT id FROM enlist.store");
  const std::string sheet_ = directory_ / "de.csv", accept_ = directory_ / "accept";
};

TEST_F(BadState, EveryCommandAndRpcHasARowThatSucceedsOnASoundReplica) {
  std::set<std::string> offered, covered = {"serve"};
  for (const absl::string_view line : absl::StrSplit(Run({"--help"}).output, '\n')) {
    if (absl::StartsWith(line, "  enlist ")) offered.emplace(line.substr(9, line.find(' ', 9) - 9));
  }
  for (int i = 0; i < AdminService().method_count(); ++i)
    offered.emplace(AdminService().method(i)->name());

  for (const CommandRow& row : CommandRows(writer_, url_)) {
    covered.insert(row.words[0]);
    EXPECT_THAT(Run(row.words), Exits(0, "")) << row.words[0];
  }
  writer_.amf().Call("Report", R"({"id": "MDEyMzQ1Njc4OWFiY2RlZg==", "name": "a"})");
  ASSERT_TRUE(Eventually([&] { return writer_.Admin("ListClients").body.contains("clients"); }));
  for (const RpcRow& row : RpcRows()) {
    covered.insert(row.method);
    EXPECT_THAT(writer_.Confirm(row.method, row.request), Succeeds()) << row.method;
  }
  EXPECT_EQ(covered, offered);
}

TEST_F(BadState, StandbyThatLags) {
  const Postgres standby(Postgres::StandbyOf{postgres_});
  const std::string url = standby.Url() + "?target_session_attrs=standby";
  const Server server(url);
  ASSERT_TRUE(Eventually([&] { return server.Get("262").revision() == 3; }));
  standby.Sql("SELECT pg_wal_replay_pause()");
  ASSERT_TRUE(Eventually(
      [&] { return standby.Sql("SELECT pg_get_wal_replay_pause_state()").output == "paused"; }));
  ASSERT_THAT(ConfirmPolice(writer_, "118"), Succeeds());
  ExpectNoFalseSuccess(server, url, Code::kUnavailable, "standby");
}

TEST_F(BadState, ReplicaThatIsCutOff) {
  std::optional<Proxy> link(postgres_.address());
  const std::string url = link->Url();
  const Server server(url);
  link.reset();
  ASSERT_THAT(ConfirmPolice(writer_, "118"), Succeeds());
  ExpectNoFalseSuccess(server, url, Code::kUnavailable, "database: ");
}

TEST_F(BadState, WrongDatabase) {
  Sql("UPDATE enlist.store SET id = gen_random_uuid()");
  ExpectNoFalseSuccess(writer_, url_, Code::kFailedPrecondition, "has id");
}

TEST_F(BadState, HalfARestore) {
  Sql("ALTER TABLE enlist.numbers DISABLE TRIGGER note_rows; DELETE FROM enlist.numbers");
  ExpectNoFalseSuccess(writer_, url_, Code::kUnavailable, "finish the restore");
}

TEST_F(BadState, OutputThatCannotBeWritten) {
  std::vector<CommandRow> rows = CommandRows(writer_, url_);
  rows.insert(rows.end(), {{{"--help"}}, {{"--version"}}, {{"serve", "--help"}}});
  for (const CommandRow& row : rows) {
    for (const char* redirection : {"> /dev/full", ">&-"}) {
      EXPECT_THAT(Run(row.words, redirection), Exits(row.prints ? row.failure_code : 0,
                                                     row.prints ? "could not be written" : ""))
          << row.words[0] << " " << redirection;
    }
    EXPECT_THAT(Run(row.words, "2>&-"), Exits(0, "")) << row.words[0];
  }
}

}  // namespace
}  // namespace enlist::testing
