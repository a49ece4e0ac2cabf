// How libenlist keeps up with real servers that change, stop, hang and go back in time.

#include <sys/socket.h>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "common/follow/channel.h"
#include "tests/client/fixture.h"
#include "tests/support/socket.h"

namespace enlist::testing {
namespace {

using ::testing::HasSubstr;

class Follow : public ServerTest {
 protected:
  Follow() { Set("262", kPolice); }
};

TEST_F(Follow, SeesAPolicyComeAndGo) {
  Amf amf(server_.amf_address);
  ASSERT_TRUE(amf.ComesToSend(kPoliceIe));
  ConfirmSet("262-01", kFire);
  EXPECT_TRUE(amf.ComesToSend(kFireIe));
  server_.Confirm("DeletePolicy", R"({"network": {"mcc": "262", "mnc": "01"}})");
  EXPECT_TRUE(amf.ComesToSend(kPoliceIe));
  EXPECT_TRUE(amf.Reaches(3));
}

TEST_F(Follow, KeepsItsTableAndAgesUntilAServerIsBack) {
  Amf amf(server_.amf_address);
  ASSERT_TRUE(amf.Reaches(1));
  server_.Stop(SIGKILL);
  ASSERT_TRUE(amf.ComesToHaveError(server_.amf_address));
  EXPECT_FALSE(amf.client.status().connected);
  EXPECT_TRUE(Eventually([&] { return amf.client.status().age_ms > 300; }));
  EXPECT_EQ(Ies(amf.reader.Lookup("262", "01")), kPoliceIe);

  server_.Start();
  ConfirmSet("262", kFire);
  ASSERT_TRUE(amf.Reaches(2));
  EXPECT_TRUE(amf.client.status().connected);
  EXPECT_STREQ(amf.client.status().error, "");
}

TEST_F(Follow, PassesOverReplicasThatAreDownOrNotReady) {
  const Server not_ready(postgres_.Url("missing"), {}, Server::Until::kListening);
  EXPECT_TRUE(Amf(not_ready.amf_address).ComesToHaveError("neither its database nor a snapshot"));
  Amf amf(absl::StrCat(NewAddress(), ",", not_ready.amf_address, ", ", server_.amf_address));
  EXPECT_TRUE(amf.ComesToSend(kPoliceIe));
}

TEST_F(Follow, LeavesAHungReplicaAndLearnsOfARemovalThatItMissed) {
  ConfirmSet("262-01", kFire);
  Server hung(url_);
  Amf amf(hung.amf_address + "," + server_.amf_address);
  ASSERT_TRUE(amf.ComesToSend(kFireIe));
  hung.process().Signal(SIGSTOP);
  server_.Confirm("DeletePolicy", R"({"network": {"mcc": "262", "mnc": "01"}})");
  EXPECT_TRUE(amf.ComesToSend(kPoliceIe));
  hung.Stop(SIGKILL);
}

TEST_F(Follow, TakesOtherContentUnderTheSameRevision) {
  server_.Stop(SIGKILL);
  ASSERT_TRUE(Eventually([&] {
    return postgres_.Sql("CREATE DATABASE restored TEMPLATE enlist", "postgres").code == 0;
  }));
  server_.Start();
  ConfirmSet("262-01", kFire);
  const Server restored(postgres_.Url("restored"));
  ASSERT_EQ(restored.Admin("SetPolicy", R"({"policy": {"network": {"mcc": "228"}}})").revision(),
            2);
  Amf amf(server_.amf_address + "," + restored.amf_address);
  ASSERT_TRUE(amf.ComesToSend(kFireIe));

  EXPECT_EQ(server_.Stop(), 0);
  EXPECT_TRUE(amf.ComesToSend(kPoliceIe));
  EXPECT_EQ(amf.client.status().revision, 2);
}

// Self-signed, so it is its own CA.
struct Certificate {
  explicit Certificate(const std::string& name = "DNS:enlist.test") {
    EXPECT_EQ(Execute({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                       "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=enlist", "-addext",
                       "subjectAltName=" + name, "-keyout", key, "-out", cert})
                  .code,
              0);
  }

  TempDir directory;
  std::string cert = directory / "cert.pem";
  std::string key = directory / "key.pem";
};

TEST_F(Follow, OverTlsBothSidesMustTrustTheOther) {
  const Certificate servers, amfs;
  const Server secure(url_, {"--tls_cert=" + servers.cert, "--tls_key=" + servers.key,
                             "--tls_ca=" + amfs.cert, "--tls_require_amf_cert=true"});
  const Amf::Options right = {secure.amf_address, servers.cert, amfs.cert, amfs.key, "enlist.test"};
  EXPECT_TRUE(Amf(right).ComesToSend(kPoliceIe));

  Amf::Options other_ca = right, other_name = right, no_certificate = right, plaintext = right;
  other_ca.ca_file = amfs.cert;
  other_name.server_name = "other.test";
  no_certificate.cert_file = no_certificate.key_file = "";
  plaintext.servers = server_.amf_address;
  for (const Amf::Options& wrong : {other_ca, other_name, no_certificate, plaintext}) {
    const Amf amf(wrong);
    EXPECT_TRUE(amf.ComesToHaveError(wrong.servers));
    EXPECT_FALSE(amf.client.status().ready);
  }
}

TEST_F(Follow, ReadsARenewedCaFileForItsNextConnection) {
  const Certificate servers, expired;
  const Server secure(
      url_, {"--tls_cert=" + servers.cert, "--tls_key=" + servers.key, "--tls_ca=" + servers.cert});
  Amf amf({.servers = secure.amf_address, .ca_file = expired.cert, .server_name = "enlist.test"});
  ASSERT_TRUE(amf.ComesToHaveError(secure.amf_address));
  std::filesystem::rename(servers.cert, expired.cert);
  EXPECT_TRUE(amf.ComesToSend(kPoliceIe));
}

TEST(Close, LetsASocketThatWasConnectingTimeOut) {
  const auto sockets = [] {
    int count = 0;
    std::error_code gone;
    for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd")) {
      count += entry.is_socket(gone) ? 1 : 0;
    }
    return count;
  };
  const auto grpc = follow::HoldGrpc().value();  // As in an AMF that uses gRPC itself.
  // With room in its queue the listener is silent after TCP's handshake, and with none before it.
  for (const int queue : {10, 0}) {
    const std::string address = NewAddress();
    const int descriptor = ListenOn(address);
    ASSERT_EQ(listen(descriptor, queue), 0);
    const Socket listener(descriptor), first_in_line(address);
    const int before = sockets();
    {
      const Amf amf(address);
      ASSERT_TRUE(Eventually([&] { return sockets() > before; }));
    }
    const auto closed = std::chrono::steady_clock::now();
    EXPECT_TRUE(Eventually([&] { return sockets() == before; })) << queue;
    EXPECT_LT(std::chrono::steady_clock::now() - closed, std::chrono::seconds(10)) << queue;
  }
}

TEST(Open, RefusesWrongOptionsWithTheReason) {
  const std::string servers = NewAddress();
  const std::pair<Amf::Options, const char*> cases[] = {
      {{.servers = " ,"}, "servers is missing"},
      {{.servers = servers, .ca_file = "/missing.pem"},
       "ca_file: /missing.pem is not a readable PEM"},
      {{.servers = servers, .ca_file = "/dev/null"}, "ca_file: /dev/null is not a readable PEM"},
      {{.servers = servers, .ca_file = "ca", .cert_file = "cert"},
       "cert_file and key_file go together"},
      {{.servers = servers, .cert_file = "cert", .key_file = "key"}, "ca_file is missing"},
  };
  for (const auto& wrong : cases) {
    EXPECT_THAT([&] { const Amf amf(wrong.first); },
                ::testing::ThrowsMessage<std::runtime_error>(HasSubstr(wrong.second)));
  }
  EXPECT_EQ(enlist_open(nullptr, nullptr, 0), nullptr);
}

TEST_F(Follow, LogsALineForEachChangeOfStateToACallbackThatMayAskForTheStatus) {
  struct Host {
    std::atomic<const enlist::Client*> client = nullptr;
    Words lines;
    std::atomic<size_t> count = 0;
  } host;
  const auto log = [](void* context, enlist_level level, const char* line) {
    Host& to = *static_cast<Host*>(context);
    if (const enlist::Client* client = to.client) client->status();
    // The killed server may yet accept a connection, and hang up.
    if (absl::StrContains(line, "if the server is up")) return;
    to.lines.push_back(absl::StrCat(level, " ", line));
    ++to.count;
  };
  {
    const auto client = enlist::Client::Connect(
        absl::StrCat("\tservers = '", server_.amf_address, "'\r\n"), log, &host);
    host.client = &client;
    ASSERT_TRUE(client.WaitReady(std::chrono::seconds(30)));
    ConfirmSet("262", kFire);
    ASSERT_TRUE(Eventually([&] { return host.count == 2; }));
    server_.Stop(SIGKILL);
    server_.Start();
    ASSERT_TRUE(Eventually([&] { return host.count == 4; }));
  }
  EXPECT_THAT(
      host.lines,
      ::testing::ElementsAre(HasSubstr("0 following " + server_.amf_address), "0 now at revision 2",
                             HasSubstr("1 " + server_.amf_address), HasSubstr("0 following ")));
}

TEST_F(Follow, OverTlsTheNameIsVerifiedAndNotTheAddressThatItHas) {
  const Certificate servers("DNS:localhost");
  // Loopback's own address is shared with other tests, so the port comes from this process's id.
  const std::string address = absl::StrCat("localhost:", 10'000 + getpid() % 10'000);
  const Server secure(url_, {"--listen=" + address, "--tls_cert=" + servers.cert,
                             "--tls_key=" + servers.key, "--tls_ca=" + servers.cert});
  for (const char* scheme : {"", "dns:///"}) {
    EXPECT_TRUE(Amf({scheme + address, servers.cert}).ComesToSend(kPoliceIe));
  }
}

}  // namespace
}  // namespace enlist::testing
