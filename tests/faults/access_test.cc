// Who may connect, who may write, and what the database role can do.

#include <google/protobuf/descriptor.h>

#include "tests/faults/fixture.h"
#include "tests/support/authority.h"

namespace enlist::testing {
namespace {

constexpr char kAsk[] = R"({"network": {"mcc": "262"}})";

class Tls : public FaultTest {
 protected:
  Tls() { Install(ca_.Issue("DNS:localhost"), ca_); }

  void Install(const Authority::Pem& own, const Authority& trusted) const {
    WriteAll(directory_ / "cert", own.cert);
    WriteAll(directory_ / "key", own.key);
    WriteAll(directory_ / "ca", trusted.cert());
  }

  Words Flags(const std::string& more = "--log_format=text") const {
    return {"--tls_cert=" + directory_ / "cert",
            "--tls_key=" + directory_ / "key",
            "--tls_ca=" + directory_ / "ca",
            "--admin_readers=reader",
            "--admin_writers=writer, spiffe://core/noc",
            more};
  }

  ClientTls Showing(const Authority::Pem& own) const { return {ca_.cert(), own.cert, own.key}; }
  ClientTls As(const std::string& names) const { return Showing(ca_.Issue(names)); }

  // No TLS, no certificate, another CA's, and an expired one.
  std::vector<ClientTls> Strangers() const {
    return {{},
            {ca_.cert()},
            Showing(Authority().Issue("DNS:writer")),
            Showing(ca_.Issue("DNS:writer", -1))};
  }

  const Authority ca_;
};

TEST_F(Tls, HistoryRecordsTheWritersDnsOrUriName) {
  const Server server(url_, Flags());
  const Client by_dns(server.admin_address, As("DNS:other,DNS:writer"));
  const Client by_uri(server.admin_address, As("URI:spiffe://core/noc"));
  EXPECT_THAT(by_dns.Call("SetPolicy", PoliceRequest("262", "110")), Succeeds());
  EXPECT_THAT(by_uri.Call("SetPolicy", PoliceRequest("208", "17")), Succeeds());
  Json revisions = by_dns.Call("ListRevisions").body["revisions"];
  EXPECT_EQ(revisions[1]["author"], "writer");
  EXPECT_EQ(revisions[0]["author"], "spiffe://core/noc");
}

TEST_F(Tls, AdminPortRefusesMissingForeignAndExpiredCertificates) {
  const Server server(url_, Flags());
  for (const ClientTls& tls : Strangers()) {
    EXPECT_EQ(Client(server.admin_address, tls).Call("SetPolicy", PoliceRequest("262", "110")).code,
              Code::kUnavailable);
  }
  EXPECT_EQ(Client(server.admin_address, As("DNS:writer"))
                .Call("SetPolicy", PoliceRequest("208", "17"))
                .revision(),
            1);
}

TEST_F(Tls, UnlistedIdentityIsDeniedEverything) {
  const Server server(url_, Flags());
  for (const char* names : {"DNS:stranger", "DNS:writer.example", "DNS:*",
                            "URI:spiffe://core/noc/x", "email:writer", "IP:127.0.0.1"}) {
    const Client client(server.admin_address, As(names));
    EXPECT_EQ(client.Call("SetPolicy", PoliceRequest("262", "110")).code, Code::kPermissionDenied)
        << names;
    EXPECT_EQ(client.Call("ListPolicies").code, Code::kPermissionDenied) << names;
  }
  EXPECT_EQ(server.Metric("enlist_denied_calls_total"), 12);
  EXPECT_TRUE(server.Logs(R"(denied "SetPolicy": "stranger" is in neither)"));
  EXPECT_EQ(Sql("SELECT revision FROM enlist.store"), "0");
}

TEST_F(Tls, ReaderMayReadAndIsDeniedEachWrite) {
  const Server server(url_, Flags());
  const Client reader(server.admin_address, As("DNS:reader"));
  const std::set<std::string> reads = {"GetPolicy",       "ListPolicies", "ExportPolicies",
                                       "ListRevisions",   "PreviewLists", "DecodeIes",
                                       "SimulateHandset", "GetStatus",    "PlanChange",
                                       "ListClients",     "ReadStore",    "VerifyLists"};
  const auto* service = google::protobuf::DescriptorPool::generated_pool()->FindServiceByName(
      "enlist.v1.PolicyAdminService");
  ASSERT_GT(service->method_count(), reads.size());
  for (int i = 0; i < service->method_count(); ++i) {
    const std::string method(service->method(i)->name());
    const Reply reply = reader.Call(method);
    if (reads.contains(method)) {
      EXPECT_THAT(reply.code, ::testing::AnyOf(Code::kOk, Code::kInvalidArgument)) << method;
    } else {
      EXPECT_THAT(reply, FailsWith(Code::kPermissionDenied, "may only read")) << method;
    }
  }
  EXPECT_THAT(reader.Call("Check"), Succeeds());
  EXPECT_EQ(reader.Call("SetPolicy", PoliceRequest("262", "110")).code, Code::kPermissionDenied);
  EXPECT_EQ(Sql("SELECT revision FROM enlist.store"), "0");
}

TEST_F(Tls, MethodAddedLaterIsDeniedToReaders) {
  const Server server(url_, Flags());
  const auto call_as = [&](const char* names) {
    return Client(server.admin_address, As(names))
        .CallRaw("/enlist.v1.PolicyAdminService/GetSomethingNew", "")
        .code;
  };
  EXPECT_EQ(call_as("DNS:reader"), Code::kPermissionDenied);
  EXPECT_EQ(call_as("DNS:writer"), Code::kUnimplemented);
}

TEST_F(Tls, AmfPortRequiresACertificateOnlyWhenTold) {
  const Server open(url_, Flags());
  EXPECT_THAT(Client(open.amf_address, {ca_.cert()}).Call("GetEmergencyLists", kAsk), Succeeds());
  EXPECT_EQ(open.Get("262").code, Code::kUnavailable);  // In plaintext.

  const Server closed(url_, Flags("--tls_require_amf_cert"));
  for (const ClientTls& tls : Strangers()) {
    EXPECT_EQ(Client(closed.amf_address, tls).Call("GetEmergencyLists", kAsk).code,
              Code::kUnavailable);
  }
  EXPECT_THAT(Client(closed.amf_address, As("DNS:amf")).Call("GetEmergencyLists", kAsk),
              Succeeds());
}

TEST_F(Tls, CertificatesAndCasRotateWithoutARestart) {
  const Server server(url_, Flags("--tls_require_amf_cert"));
  const std::string expiry = "enlist_certificate_expiry_timestamp_seconds";
  constexpr double kDay = 86400;
  EXPECT_NEAR(server.Metric(expiry), static_cast<double>(std::time(nullptr)) + kDay, 600);
  const Client connected(server.amf_address, As("DNS:amf"));
  ASSERT_THAT(connected.Call("GetEmergencyLists", kAsk), Succeeds());

  const Authority next;
  Install(next.Issue("DNS:localhost", 10), next);
  const Authority::Pem fresh = next.Issue("DNS:writer"), stale = ca_.Issue("DNS:writer");
  for (const std::string& address : {server.amf_address, server.admin_address}) {
    EXPECT_TRUE(Eventually(
        [&] { return Client(address, {next.cert(), fresh.cert, fresh.key}).Call("Check").ok(); }));
    EXPECT_EQ(Client(address, {next.cert(), stale.cert, stale.key}).Call("Check").code,
              Code::kUnavailable);
  }
  EXPECT_THAT(connected.Call("GetEmergencyLists", kAsk), Succeeds());
  EXPECT_NEAR(server.Metric(expiry), static_cast<double>(std::time(nullptr)) + 10 * kDay, 600);
}

TEST_F(Tls, HalfDoneRotationKeepsTheLastGoodFiles) {
  const Server server(url_, Flags());
  const Authority::Pem next = ca_.Issue("DNS:localhost");
  WriteAll(directory_ / "cert", next.cert);
  // gRPC looks at its files each second, so it would have taken these by the end.
  EXPECT_FALSE(Eventually(
      [&] {
        return !Client(server.amf_address, {ca_.cert()}).Call("GetEmergencyLists", kAsk).ok();
      },
      std::chrono::seconds(3)));
  EXPECT_TRUE(server.Logs("does not match --tls_cert"));
  WriteAll(directory_ / "key", next.key);
  EXPECT_TRUE(server.Logs("using new TLS files"));
}

TEST_F(Tls, ExpiredCertificateDoesNotReplaceAGoodOne) {
  const Server server(url_, Flags());
  Install(ca_.Issue("DNS:localhost", -1), ca_);
  EXPECT_TRUE(server.Logs("keeping the last good TLS files: --tls_cert " + directory_ / "cert" +
                          " has expired"));
  EXPECT_THAT(server.Log(), Not(HasSubstr("using new TLS files")));
  EXPECT_THAT(Client(server.amf_address, {ca_.cert()}).Call("GetEmergencyLists", kAsk), Succeeds());
  EXPECT_TRUE(Server(url_, Flags()).Logs("has expired")) << "it still starts a server";
}

TEST_F(Tls, MissingOrMismatchedFilesStopStartUpWithTheCause) {
  const std::string other_key = directory_ / "other";
  WriteAll(other_key, ca_.Issue("DNS:localhost").key);
  const std::pair<std::string, const char*> cases[] = {
      {"--tls_cert=" + directory_ / "none", "none: No such file"},
      {"--tls_key=" + directory_ / "none", "none: No such file"},
      {"--tls_ca=", "--tls_ca is missing"},
      {"--tls_key=" + other_key, "does not match --tls_cert"},
      {"--tls_key=" + directory_ / "cert", "is not an unencrypted PEM key"},
      {"--tls_cert=" + other_key, "is not a PEM certificate"},
      {"--tls_ca=" + other_key, "has no PEM certificate"},
  };
  for (const auto& [flag, cause] : cases) EXPECT_THAT(TryToServe(Flags(flag)), StopsWith(cause));
}

// These addresses have no valid port, so that the test opens nothing beyond loopback.
TEST(Plaintext, BeyondLoopbackNeedsItsFlag) {
  for (const char* flag : {"--listen=0.0.0.0:none", "--admin_listen=[::]:none"}) {
    EXPECT_THAT(TryToServe({flag}), StopsWith("is not loopback"));
    EXPECT_THAT(TryToServe({flag, "--allow_plaintext"}), StopsWith("cannot listen"));
  }
  EXPECT_THAT(TryToServe({"--admin_writers=writer"}), StopsWith("need TLS"));
}

using Role = FaultTest;

TEST_F(Role, PasswordAppearsInNoLogStatusOrError) {
  const std::string& host = postgres_.address();
  const std::string port = host.substr(host.find(':') + 1);
  const std::string readable[] = {
      "postgresql://nobody:s3cret@" + host + "/enlist",
      "postgresql://postgres@" + NewAddress() + "/enlist?password=s3cret",
      "host=" + host.substr(0, host.find(':')) + " port=" + port + " user=nobody password=s3cret",
  };
  for (const std::string& url : readable) {
    const Server server(url, {}, Server::Until::kListening);
    ASSERT_TRUE(server.Logs("out of sync"));
    EXPECT_THAT(server.Log() + server.Admin("GetStatus").body.dump() +
                    SetPolice(server, "110").message + server.Http("/metrics").body +
                    Execute({ENLIST_BINARY, "migrate", "--database_url=" + url}).output,
                Not(HasSubstr("s3cret")));
  }
  // libpq would quote these passwords, or the parts of them that it takes for something else.
  const std::string unreadable[] = {
      "postgresql://postgres:s3cret%zz@" + host,
      "postgresql://postgres:x@" + host + "/s3cret@" + host + "/enlist",
      "postgresql://" + host + "/s3cret@" + host + "/enlist?user=postgres",
      "password=x s3cret",
  };
  for (const std::string& url : unreadable) {
    const Finished finished = Execute({ENLIST_BINARY, "migrate", "--database_url=" + url});
    EXPECT_THAT(finished, StopsWith("percent-encoded"));
    EXPECT_THAT(finished.output, Not(HasSubstr("s3cret")));
  }
}

TEST_F(Role, InitialPoliciesLoadOnceTheGrantArrives) {
  Sql("CREATE ROLE serve LOGIN; GRANT pg_read_all_data TO serve");
  const Json policy = Json::parse(PoliceRequest("262", "110"))["policy"];
  WriteAll(directory_ / "policies", Json{{"policies", {policy}}}.dump());
  const Server server(url_ + "?user=serve", {"--initial_policies=" + directory_ / "policies"});
  ASSERT_TRUE(server.Logs("error --initial_policies: "));
  Sql("GRANT pg_write_all_data TO serve");
  EXPECT_TRUE(ComesToServe(server, "110"));
}

TEST_F(Role, MigrateClosesTheOwnersFunctionThatARestoreHasOpened) {
  const std::string dump = directory_ / "dump", url = postgres_.Url("postgres");
  ASSERT_EQ(Execute({Postgres::Program("pg_dump"), "-Fc", "-f", dump, url_}).code, 0);
  ASSERT_EQ(Execute({Postgres::Program("pg_restore"), "--no-privileges", "-d", url, dump}).code, 0);
  Sql("CREATE ROLE serve LOGIN; GRANT pg_read_all_data, pg_write_all_data TO serve");
  const std::string open =
      "SELECT count(*) FROM pg_proc WHERE pronamespace = 'enlist'::regnamespace AND prosecdef "
      "AND has_function_privilege('serve', oid, 'EXECUTE')";
  ASSERT_EQ(Sql(open, "postgres"), "1");

  const Words as_owner = {ENLIST_BINARY, "migrate", "--database_url=" + url};
  const Words as_another = {ENLIST_BINARY, "migrate", "--database_url=" + url + "?user=serve"};
  EXPECT_THAT(Execute(as_another), StopsWith("as the schema's owner"));
  EXPECT_EQ(Execute(as_owner).code, 0);
  EXPECT_EQ(Sql(open, "postgres"), "0");
  EXPECT_EQ(Execute(as_another).code, 0);
  EXPECT_THAT(SetPolice(Server(url + "?user=serve"), "110"), Succeeds());
}

TEST_F(Role, LeastGrantsServeEveryCallAndCannotRewriteHistory) {
  Sql("CREATE ROLE serve LOGIN");
  const std::string url = url_ + "?user=serve";
  const Server server(url, {}, Server::Until::kListening);
  EXPECT_TRUE(server.Logs("lacks a grant"));
  const std::string psql = Postgres::Program("psql");
  const std::string grants = ENLIST_SOURCE_DIR "/db/grants.sql";
  const Finished granted =
      Execute({psql, "-X", "-vON_ERROR_STOP=1", "-vrole=serve", "-f", grants, url_});
  ASSERT_EQ(granted.code, 0) << granted.output;

  EXPECT_THAT(SetPolice(server, "110", "ticket-1"), Succeeds());
  const std::pair<const char*, const char*> calls[] = {
      {"AddNumber", R"({"network": {"mcc": "262"}, "number": {"digits": "115"}})"},
      {"RemoveNumber", R"({"network": {"mcc": "262"}, "digits": "110"})"},
      {"DeletePolicy", kAsk},
      {"ApplyPolicies", R"({"policies": [{"network": {"mcc": "208"}}], "prune": true})"},
      {"Rollback", R"({"revision": 1})"},
      {"ListRevisions", "{}"},
      {"ExportPolicies", "{}"},
  };
  for (const auto& [method, request] : calls)
    EXPECT_THAT(server.Confirm(method, request), Succeeds());
  EXPECT_TRUE(Serves(server, "110"));

  for (const char* sql : {
           "UPDATE enlist.revisions SET author = 'x'",
           "DELETE FROM enlist.revisions",
           "INSERT INTO enlist.revisions (time) VALUES (now())",
           "UPDATE enlist.changes SET after = NULL",
           "DELETE FROM enlist.changes",
           "TRUNCATE enlist.changes",
           "DELETE FROM enlist.requests",
           "UPDATE enlist.store SET id = gen_random_uuid()",
           "INSERT INTO enlist.migrations VALUES (99, 99)",
           "CREATE TABLE enlist.more ()",
           "ALTER TABLE enlist.numbers ADD more text",
           "DROP TABLE enlist.changes",
       }) {
    EXPECT_THAT(Execute({psql, "-X", "-vVERBOSITY=sqlstate", "-c", sql, url}), StopsWith("42501"))
        << sql;
  }
}

}  // namespace
}  // namespace enlist::testing
